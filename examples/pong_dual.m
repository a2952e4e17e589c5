function U = pong_dual(problem)
% The dual method of Pong, Tseng, Ji and Ye, which is mat_dual in SLEP. rivals.yaml runs it.
% It stops on its relative duality gap, which it checks every ten iterations.
% nucbench forms: penalised
  U = mat_dual(problem.A, problem.B, problem.lambda, struct('tol', problem.options.tol));
end
