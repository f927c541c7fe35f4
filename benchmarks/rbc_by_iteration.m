function [ys, params, check] = m_steadystate(ys, exo, M_, options_)
% The steady state of modfiles/rbc.mod. A bisection's branches change with the parameters, so it is not compiled.
params = M_.params;
check = 0;
alpha = params(1); beta = params(2); delta = params(3); nu = params(4); chi = params(5);
r = 1/beta - 1;
k_over_y = alpha/(r + delta);
c_over_y = 1 - delta*k_over_y;
low = 0;
high = 1;
while high - low > 1e-13
    n = (low + high)/2;
    if chi*n^(1 + nu)*c_over_y > 1 - alpha
        high = n;
    else
        low = n;
    end
end
y = k_over_y^(alpha/(1 - alpha))*n;
ys = [y; c_over_y*y; delta*k_over_y*y; k_over_y*y; n; (1 - alpha)*y/n; r; 0];
end
