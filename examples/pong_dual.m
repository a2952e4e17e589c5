function U = pong_dual(problem)
% The dual method of Pong, Tseng, Ji and Ye, which is mat_dual in SLEP. rivals.yaml runs it.
% It stops on its relative duality gap, which it checks every ten iterations. It takes no start.
% nucbench forms: penalised
  options = struct('tol', problem.options.tol, 'alg', problem.options.alg);
  U = mat_dual(problem.A, problem.B, problem.lambda, options);
end
