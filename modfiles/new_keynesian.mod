/*
 * The three-equation New Keynesian model, with shocks to demand, costs and monetary policy.
 *
 * Prices are sticky, so the central bank moves the real interest rate, and with it spending.
 * The equations are already linear. Every variable is a distance from the steady state, in per
 * cent, and a period is a quarter.
 *
 * Try phi_pi = 0.8. A bank that raises its rate by less than inflation does not pin down
 * expectations, and `check` reports that the model has many stable solutions.
 */

var
    x  $x$     (long_name='Output gap')
    pi ${\pi}$ (long_name='Inflation')
    i  $i$     (long_name='Nominal interest rate')
    rn ${r^n}$ (long_name='Natural real interest rate')
    u  $u$     (long_name='Cost push')
    v  $v$     (long_name='Departure from the policy rule')
;

varexo
    e_d ${\varepsilon^d}$ (long_name='Demand shock')
    e_u ${\varepsilon^u}$ (long_name='Cost shock')
    e_v ${\varepsilon^v}$ (long_name='Monetary policy shock')
;

parameters
    beta   ${\beta}$    (long_name='Discount factor')
    sigma  ${\sigma}$   (long_name='Inverse elasticity of intertemporal substitution')
    nu     ${\nu}$      (long_name='Inverse Frisch elasticity')
    theta  ${\theta}$   (long_name='Share of prices not reset in a quarter')
    phi_pi ${\phi_\pi}$ (long_name='Policy response to inflation')
    phi_x  ${\phi_x}$   (long_name='Policy response to the output gap')
    rho_d  ${\rho_d}$   (long_name='Persistence of demand')
    rho_u  ${\rho_u}$   (long_name='Persistence of the cost push')
    rho_v  ${\rho_v}$   (long_name='Persistence of the policy shock')
;

beta   = 0.99;
sigma  = 1;
nu     = 1;
theta  = 0.75;   // A price lasts a year on average.
phi_pi = 1.5;
phi_x  = 0.125;  // One half, when the interest rate is quoted by the year.
rho_d  = 0.8;
rho_u  = 0.5;
rho_v  = 0.5;

model(linear);
    // A line that starts with # names an expression, which follows any change in its parameters.
    // This one is the slope of the Phillips curve: stickier prices make it flatter.
    # kappa = (sigma + nu)*(1 - theta)*(1 - beta*theta)/theta;

    // Households put off spending when the real rate is above the natural rate.
    [name='IS curve']
    x = x(+1) - (i - pi(+1) - rn)/sigma;

    // A firm that resets its price looks at costs today and at the inflation to come.
    [name='Phillips curve']
    pi = beta*pi(+1) + kappa*x + u;

    [name='Taylor rule']
    i = phi_pi*pi + phi_x*x + v;

    [name='Natural rate']
    rn = rho_d*rn(-1) + e_d;

    [name='Cost push']
    u = rho_u*u(-1) + e_u;

    [name='Policy shock']
    v = rho_v*v(-1) + e_v;
end;

shocks;
    var e_d; stderr 0.25;
    var e_u; stderr 0.15;
    var e_v; stderr 0.25;
end;

// The steady state is zero by construction.
steady;
check;

// Demand moves output and inflation the same way. A cost shock moves them apart, which is what
// gives the central bank a hard choice.
stoch_simul(order=1, irf=16) x pi i;
