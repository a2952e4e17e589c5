function [U, iterations] = malsar(problem)
% MALSAR's Least_Trace, as toolboxes.yaml runs it. Each response is a task, with its own copy of A.
% nucbench forms: penalised
  options = struct('maxIter', problem.options.maxIter, 'tFlag', 3, 'init', 2);
  if ~isempty(problem.start)
    options.init = 1;
    options.W0 = problem.start;
  end
  tasks = repmat({problem.A}, 1, size(problem.B, 2));
  [U, values] = Least_Trace(tasks, num2cell(problem.B, 1), problem.lambda, options);
  iterations = numel(values);
end
