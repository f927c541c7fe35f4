/*
 * A medium-scale model of the US economy, estimated on seven quarterly series for 1966-2004.
 *
 * Households have habits in consumption. They own the capital, choose how hard to run it, and
 * pay a cost to change the pace of investment. Firms set prices and unions set wages, both at
 * a quadratic cost for any change beyond what is indexed to past inflation. The central bank
 * follows a Taylor rule. Seven shocks drive the economy.
 *
 * Technology Z is a random walk with drift in logs, so output, consumption, investment, capital
 * and the real wage share one trend. The model is written for these quantities divided by Z.
 * That is why the growth factor z = Z/Z(-1) appears wherever two quarters are compared.
 *
 * README.md, in this folder, defines the data.
 */

var
    y           $y$            (long_name='Output')
    c           $c$            (long_name='Consumption')
    i           $i$            (long_name='Investment')
    k           $k$            (long_name='Capital at the end of the quarter')
    u           $u$            (long_name='Utilisation of capital')
    n           $n$            (long_name='Hours')
    w           $w$            (long_name='Real wage')
    rk          ${r^k}$        (long_name='Rental rate of capital')
    mc          ${mc}$         (long_name='Real marginal cost')
    q           $q$            (long_name='Value of installed capital')
    lam         ${\lambda}$    (long_name='Marginal utility of income')
    Pi          ${\Pi}$        (long_name='Gross inflation')
    R           $R$            (long_name='Gross nominal interest rate')
    xp          ${x^p}$        (long_name='Price growth relative to its index')
    xw          ${x^w}$        (long_name='Wage growth relative to its index')
    z           $z$            (long_name='Gross growth of technology')
    d           $d$            (long_name='Weight on current utility')
    v           $v$            (long_name='Efficiency of investment')
    g           $g$            (long_name='Government spending and net exports')
    sp          ${s^p}$        (long_name='Cost push to prices')
    sw          ${s^w}$        (long_name='Cost push to wages')
    sm          ${s^m}$        (long_name='Departure from the policy rule')
    gdp_growth  ${\Delta Y}$   (long_name='Output growth, % a quarter')
    cons_growth ${\Delta C}$   (long_name='Consumption growth, % a quarter')
    inv_growth  ${\Delta I}$   (long_name='Investment growth, % a quarter')
    wage_growth ${\Delta W}$   (long_name='Real wage growth, % a quarter')
    log_hours   ${\hat n}$     (long_name='Hours, % from the mean')
    infl        ${\pi}$        (long_name='Inflation, % a quarter')
    ffr         $r$            (long_name='Federal funds rate, % a quarter')
;

// Every shock is in per cent.
varexo
    e_z ${\varepsilon^z}$ (long_name='Technology shock')
    e_d ${\varepsilon^d}$ (long_name='Consumption demand shock')
    e_v ${\varepsilon^v}$ (long_name='Investment shock')
    e_g ${\varepsilon^g}$ (long_name='Spending shock')
    e_p ${\varepsilon^p}$ (long_name='Price shock')
    e_w ${\varepsilon^w}$ (long_name='Wage shock')
    e_m ${\varepsilon^m}$ (long_name='Monetary policy shock')
;

parameters
    delta      ${\delta}$          (long_name='Depreciation rate')
    g_share    ${s_g}$             (long_name='Share of g in output')
    mu_p       ${\mu_p}$           (long_name='Gross price markup')
    mu_w       ${\mu_w}$           (long_name='Gross wage markup')
    alpha      ${\alpha}$          (long_name='Capital share')
    h          $h$                 (long_name='Habit')
    nu         ${\nu}$             (long_name='Inverse Frisch elasticity')
    phi_i      ${\phi_i}$          (long_name='Investment adjustment cost')
    psi        ${\psi}$            (long_name='Ease of changing utilisation')
    xi_p       ${\xi_p}$           (long_name='Price stickiness')
    xi_w       ${\xi_w}$           (long_name='Wage stickiness')
    iota_p     ${\iota_p}$         (long_name='Price indexation')
    iota_w     ${\iota_w}$         (long_name='Wage indexation')
    rho_r      ${\rho_r}$          (long_name='Interest rate smoothing')
    r_pi       ${r_\pi}$           (long_name='Policy response to inflation')
    r_dy       ${r_{\Delta y}}$    (long_name='Policy response to output growth')
    drift      ${\gamma}$          (long_name='Trend growth, % a quarter')
    target     ${\bar\pi}$         (long_name='Inflation target, % a quarter')
    impatience ${\varrho}$         (long_name='Rate of time preference, % a quarter')
    rho_z      ${\rho_z}$          (long_name='Persistence of technology growth')
    rho_d      ${\rho_d}$          (long_name='Persistence of consumption demand')
    rho_v      ${\rho_v}$          (long_name='Persistence of investment efficiency')
    rho_g      ${\rho_g}$          (long_name='Persistence of spending')
    rho_p      ${\rho_p}$          (long_name='Persistence of the price shock')
    rho_w      ${\rho_w}$          (long_name='Persistence of the wage shock')
    rho_m      ${\rho_m}$          (long_name='Persistence of the policy shock')
    chi        ${\chi}$            (long_name='Disutility of work')
    y_bar      ${\bar y}$          (long_name='Steady-state output')
    rk_bar     ${\bar r^k}$        (long_name='Steady-state rental rate')
;

// Calibrated: the seven series say little about these.
delta   = 0.025;
g_share = 0.18;
mu_p    = 1.25;
mu_w    = 1.2;

// Estimated: the search for the mode starts from these values.
alpha      = 0.2;
h          = 0.8;
nu         = 2.5;
phi_i      = 6;
psi        = 0.25;
xi_p       = 0.82;
xi_w       = 0.8;
iota_p     = 0.2;
iota_w     = 0.75;
rho_r      = 0.75;
r_pi       = 1.6;
r_dy       = 0.4;
drift      = 0.4;
target     = 0.9;
impatience = 0.2;
rho_z      = 0.1;
rho_d      = 0.4;
rho_v      = 0.75;
rho_g      = 0.97;
rho_p      = 0.7;
rho_w      = 0.3;
rho_m      = 0.2;

// chi, y_bar and rk_bar depend on estimated parameters. An assignment here would be computed
// once and go stale, so the steady_state_model block sets them for every draw.

model;
    # beta   = 1/(1 + impatience/100);
    # z_bar  = exp(drift/100);
    # Pi_bar = exp(target/100);
    # R_bar  = z_bar*Pi_bar/beta;

    // The slopes of the two Phillips curves. Each adjustment cost is set to give the slope of
    // an economy in which a share xi of prices or wages is not reset in a quarter.
    # kappa_p = (1 - xi_p)*(1 - beta*xi_p)/xi_p;
    # kappa_w = (1 - xi_w)*(1 - beta*xi_w)/(xi_w*(1 + nu*mu_w/(mu_w - 1)));
    # phi_p   = 1/((mu_p - 1)*kappa_p);
    # phi_w   = 1/((mu_w - 1)*kappa_w);

    // Running capital at rate u costs u_cost a unit, which is zero at u = 1.
    # curve  = (1 - psi)/psi;
    # u_cost = rk_bar*(u - 1 + curve/2*(u - 1)^2);

    // Capital services, investment growth, and the value today of a good next quarter.
    # ks      = u*k(-1)/z;
    # gi      = z*i/(z_bar*i(-1));
    # gi_next = z(+1)*i(+1)/(z_bar*i);
    # m_next  = beta*lam(+1)/(lam*z(+1));

    // Households

    [name='Marginal utility, with an external habit']
    lam = d/(c - h*c(-1)/z);

    [name='Euler equation for bonds']
    1 = m_next*R/Pi(+1);

    [name='Value of capital']
    q = m_next*(rk(+1)*u(+1) - rk_bar*(u(+1) - 1 + curve/2*(u(+1) - 1)^2) + (1 - delta)*q(+1));

    [name='Investment']
    1 = q*v*(1 - phi_i/2*(gi - 1)^2 - phi_i*(gi - 1)*gi)
        + m_next*q(+1)*v(+1)*phi_i*z_bar*(gi_next - 1)*gi_next^2;

    [name='Capital accumulation']
    k = (1 - delta)*k(-1)/z + v*(1 - phi_i/2*(gi - 1)^2)*i;

    [name='Utilisation']
    rk = rk_bar*(1 + curve*(u - 1));

    // Firms. A fixed cost takes up their profit in the steady state.

    [name='Production']
    y = ks^alpha*n^(1 - alpha) - (mu_p - 1)*y_bar;

    [name='Demand for labour']
    w = mc*(1 - alpha)*(ks/n)^alpha;

    [name='Demand for capital']
    rk = mc*alpha*(ks/n)^(alpha - 1);

    // Prices and wages rise faster than their index when markups are below the desired ones.

    [name='Price indexation']
    xp = Pi/(Pi(-1)^iota_p*Pi_bar^(1 - iota_p));

    [name='Price Phillips curve']
    (xp - 1)*xp = kappa_p*(mu_p*mc - 1) + sp
        + m_next*z(+1)*y(+1)/y*(xp(+1) - 1)*xp(+1);

    [name='Wage indexation']
    xw = Pi*z*w/(w(-1)*z_bar*Pi(-1)^iota_w*Pi_bar^(1 - iota_w));

    [name='Wage Phillips curve']
    (xw - 1)*xw = kappa_w*(mu_w*d*chi*n^nu/(lam*w) - 1) + sw
        + m_next*z(+1)*w(+1)*n(+1)/(w*n)*(xw(+1) - 1)*xw(+1);

    // Policy and the goods market

    [name='Taylor rule']
    log(R/R_bar) = rho_r*log(R(-1)/R_bar)
        + (1 - rho_r)*(r_pi*log(Pi/Pi_bar) + r_dy*log(z*y/(z_bar*y(-1)))) + sm;

    [name='Use of output']
    y = c + i + g + u_cost*k(-1)/z + phi_p/2*(xp - 1)^2*y + phi_w/2*(xw - 1)^2*w*n;

    // Driving processes. Five shocks are scaled by their direct effect, in per cent: e_d on
    // consumption, e_v on investment, e_g on output, e_p on prices and e_w on wages. Their sizes
    // then depend less on the other parameters, which makes the posterior easier to sample.

    [name='Technology growth']
    log(z/z_bar) = rho_z*log(z(-1)/z_bar) + e_z/100;

    [name='Consumption demand']
    log(d) = rho_d*log(d(-1)) + e_d/(100*(1 - h/z_bar));

    [name='Investment efficiency']
    log(v) = rho_v*log(v(-1)) + phi_i*(1 - beta*rho_v)*e_v/100;

    [name='Spending']
    log(g/(g_share*y_bar)) = rho_g*log(g(-1)/(g_share*y_bar)) + e_g/(100*g_share);

    [name='Cost push to prices']
    sp = rho_p*sp(-1) + (1 - beta*rho_p)*e_p/100;

    [name='Cost push to wages']
    sw = rho_w*sw(-1) + (1 - beta*rho_w)*e_w/100;

    [name='Policy shock']
    sm = rho_m*sm(-1) + e_m/100;

    // What the data measure

    [name='Observed output growth']
    gdp_growth = 100*log(z*y/y(-1));

    [name='Observed consumption growth']
    cons_growth = 100*log(z*c/c(-1));

    [name='Observed investment growth']
    inv_growth = 100*log(z*i/i(-1));

    [name='Observed wage growth']
    wage_growth = 100*log(z*w/w(-1));

    [name='Observed hours']
    log_hours = 100*log(n);

    [name='Observed inflation']
    infl = 100*log(Pi);

    [name='Observed interest rate']
    ffr = 100*log(R);
end;

// The balanced growth path. chi is whatever makes hours equal to one.
steady_state_model;
    z  = exp(drift/100);
    Pi = exp(target/100);
    R  = z*Pi*(1 + impatience/100);
    n  = 1;
    u  = 1;
    q  = 1;
    d  = 1;
    v  = 1;
    xp = 1;
    xw = 1;
    sp = 0;
    sw = 0;
    sm = 0;

    mc  = 1/mu_p;
    rk  = R/Pi - 1 + delta;
    k   = z*(alpha*mc/rk)^(1/(1 - alpha));
    y   = mc*(k/z)^alpha;
    w   = (1 - alpha)*y;
    i   = (1 - (1 - delta)/z)*k;
    g   = g_share*y;
    c   = y - i - g;
    lam = 1/(c*(1 - h/z));

    chi    = lam*w/mu_w;
    y_bar  = y;
    rk_bar = rk;

    gdp_growth  = drift;
    cons_growth = drift;
    inv_growth  = drift;
    wage_growth = drift;
    log_hours   = 0;
    infl        = target;
    ffr         = 100*log(R);
end;

shocks;
    var e_z; stderr 0.9;
    var e_d; stderr 0.6;
    var e_v; stderr 3;
    var e_g; stderr 0.5;
    var e_p; stderr 0.35;
    var e_w; stderr 0.7;
    var e_m; stderr 0.25;
end;

steady;
check;

varobs gdp_growth cons_growth inv_growth wage_growth log_hours infl ffr;

// Each line gives the shape, the mean and the standard deviation of a prior.
estimated_params;
    alpha,      normal_pdf,    0.3,  0.05;
    h,          beta_pdf,      0.7,  0.1;
    nu,         gamma_pdf,     2,    0.5;
    phi_i,      gamma_pdf,     4,    1;
    psi,        beta_pdf,      0.5,  0.15;
    xi_p,       beta_pdf,      0.66, 0.05;
    xi_w,       beta_pdf,      0.66, 0.05;
    iota_p,     beta_pdf,      0.5,  0.15;
    iota_w,     beta_pdf,      0.5,  0.15;
    rho_r,      beta_pdf,      0.75, 0.1;
    r_pi,       normal_pdf,    1.7,  0.2;
    r_dy,       normal_pdf,    0.25, 0.1;
    drift,      normal_pdf,    0.4,  0.1;
    target,     gamma_pdf,     0.75, 0.15;
    impatience, gamma_pdf,     0.25, 0.1;
    rho_z,      beta_pdf,      0.3,  0.1;
    rho_d,      beta_pdf,      0.5,  0.15;
    rho_v,      beta_pdf,      0.5,  0.15;
    rho_g,      beta_pdf,      0.5,  0.15;
    rho_p,      beta_pdf,      0.5,  0.15;
    rho_w,      beta_pdf,      0.5,  0.15;
    rho_m,      beta_pdf,      0.3,  0.1;
    stderr e_z, inv_gamma_pdf, 0.5,  2;
    stderr e_d, inv_gamma_pdf, 0.5,  2;
    stderr e_v, inv_gamma_pdf, 1,    2;
    stderr e_g, inv_gamma_pdf, 0.5,  2;
    stderr e_p, inv_gamma_pdf, 0.25, 2;
    stderr e_w, inv_gamma_pdf, 0.25, 2;
    stderr e_m, inv_gamma_pdf, 0.25, 2;
end;

estimated_params_init(use_calibration);
end;

// Find the posterior mode, then draw two Metropolis-Hastings chains around it.
estimation(order=1, datafile='us_data.csv', presample=4, mode_compute=4,
           mh_replic=80000, mh_nblocks=2, mh_jscale=0.4, mh_drop=0.2);

// Responses and moments at the posterior mean.
stoch_simul(order=1, irf=20) gdp_growth cons_growth inv_growth log_hours infl ffr;
