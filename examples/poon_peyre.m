function [U, iterations] = poon_peyre(problem)
% Poon and Peyré's variable projection, minimised by L-BFGS-B. rivals.yaml runs it.
% nucbench forms: penalised
  % It starts from a random point, also on a path. The search for the least maxIts needs the same
  % one each time.
  randn('state', 1);
  % m is the value in the authors' own demonstration. With factr 0, only maxIts stops it early.
  options = struct('maxIts', problem.options.maxIts, 'm', 5, 'factr', 0, 'printEvery', -1);
  A = problem.A;
  [U, values] = func_multifeatPro_XtX(A' * A, A' * problem.B, problem.lambda, options);
  iterations = numel(values);
end
