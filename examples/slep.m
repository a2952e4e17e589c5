function [U, iterations] = slep(problem)
% SLEP's accelerated gradient method, as toolboxes.yaml runs it.
% nucbench forms: penalised
  options = struct('max_itr', problem.options.maxIter, 'epsilon', 0);
  if ~isempty(problem.start)
    options.W_init = problem.start;
  end
  [U, ~, iterations] = accel_grad_mlr(problem.A, problem.B, problem.lambda, options);
end
