function nucbench_plugin()
% Calls a user's solver and times it.
  [input, idleBytes] = nucbench_read();
  rows = input(1);
  columns = input(2);
  problem.diagonal = input(8:7 + rows);
  problem.H = reshape(input(8 + rows:end), rows, columns);
  forms = {'lambda', 'radius', 'residual'};
  for k = 1:3
    value = input(2 + k);
    problem.(forms{k}) = value(~isnan(value));
  end
  problem.tolerance = input(6);
  problem.secondsLeft = input(7);
  problem.options = jsondecode(getenv('NUCBENCH_OPTIONS'));

  name = getenv('NUCBENCH_FUNCTION');
  % Asking for nargout also parses the file, before the clock starts.
  outputs = {[], NaN};
  count = min(abs(nargout(name)), 2);
  start = tic;
  [outputs{1:count}] = feval(name, problem);
  seconds = toc(start);

  [X, iterations] = outputs{:};
  if ~isnumeric(X) || ~isreal(X) || ~isequal(size(X), [rows, columns])
    error('X must be a real %d-by-%d matrix, but its size is %s', rows, columns, mat2str(size(X)));
  end
  if ~isnumeric(iterations) || ~isscalar(iterations)
    iterations = NaN;
  end
  nucbench_write(seconds, iterations, idleBytes, X);
end
