/*
 * A real business cycle model: the smallest complete economy, and a good first file to read.
 *
 * A household chooses consumption and hours to maximise the expected sum of
 *     beta^t * (log(c) - chi*n^(1 + nu)/(1 + nu)).
 * It owns the capital and rents it to competitive firms. The only shock is to technology.
 * A period is a quarter.
 */

// The variables that the model determines. A TeX name and a long name are optional.
var
    y $y$ (long_name='Output')
    c $c$ (long_name='Consumption')
    i $i$ (long_name='Investment')
    k $k$ (long_name='Capital at the end of the quarter')
    n $n$ (long_name='Hours')
    w $w$ (long_name='Real wage')
    r $r$ (long_name='Return on capital, net of depreciation')
    a $a$ (long_name='Log of technology')
;

// The shocks, which have mean zero and cannot be foreseen.
varexo
    e ${\varepsilon}$ (long_name='Technology shock')
;

parameters
    alpha ${\alpha}$ (long_name='Capital share')
    beta  ${\beta}$  (long_name='Discount factor')
    delta ${\delta}$ (long_name='Depreciation rate')
    nu    ${\nu}$    (long_name='Inverse Frisch elasticity')
    chi   ${\chi}$   (long_name='Disutility of work')
    rho   ${\rho}$   (long_name='Persistence of technology')
;

alpha = 0.33;
beta  = 0.99;   // A real interest rate of about 4% a year.
delta = 0.025;  // About 10% of capital wears out in a year.
nu    = 1;
chi   = 8;      // The household works about a third of its time.
rho   = 0.95;

// One equation for each variable. x(-1) is last quarter's x, and an equation with x(+1) holds in
// expectation. A variable is dated when it is decided, so production uses k(-1).
model;
    [name='Euler equation']
    1/c = beta*(1 + r(+1))/c(+1);

    [name='Labour supply']
    chi*n^nu = w/c;

    [name='Production']
    y = exp(a)*k(-1)^alpha*n^(1 - alpha);

    [name='Demand for labour']
    w = (1 - alpha)*y/n;

    [name='Demand for capital']
    r = alpha*y/k(-1) - delta;

    [name='Capital accumulation']
    k = (1 - delta)*k(-1) + i;

    [name='Use of output']
    y = c + i;

    [name='Technology']
    a = rho*a(-1) + e;
end;

// Where the economy rests without shocks. Each line uses only the lines above it. The Euler
// equation fixes the return, the return fixes the ratios, and labour supply fixes the scale.
steady_state_model;
    a = 0;
    r = 1/beta - 1;
    k_over_y = alpha/(r + delta);
    c_over_y = 1 - delta*k_over_y;
    n = ((1 - alpha)/(chi*c_over_y))^(1/(1 + nu));
    y = k_over_y^(alpha/(1 - alpha))*n;
    k = k_over_y*y;
    c = c_over_y*y;
    i = delta*k;
    w = (1 - alpha)*y/n;
end;

// A typical shock moves technology by 0.7%.
shocks;
    var e; stderr 0.007;
end;

// Print the steady state.
steady;

// Check that there is exactly one stable solution.
check;

// Solve to first order, and give the decision rules, the moments and the responses to a shock.
// A response is a difference from the steady state, in the variable's own units.
stoch_simul(order=1, irf=40);
