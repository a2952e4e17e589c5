function [X, iterations, verdict, cost] = nucbench_plugin(input)
% Calls a user's solver and times it.
  persistent count
  [problem, shape, traced] = nucbench_problem(input);
  name = getenv('NUCBENCH_FUNCTION');
  % Asking for nargout also parses the file, before the clock starts.
  declared = nargout(name);
  if isempty(count)
    count = min(abs(declared), str2double(getenv('NUCBENCH_OUTPUTS')));
  end
  problem.report = @(k, X) [];
  if traced
    problem.report = @nucbench_trace;
  end

  nucbench_trace();
  start = tic;
  try
    [outputs, cost] = nucbench_timed(count, @() feval(name, problem));
  catch failure
    if declared > 0 || count == 1 || ~is_missing_output(failure)
      rethrow(failure);
    end
    % The function set no second output. The failed call did all the work, so its time is kept, and
    % a second call fetches X.
    cost = [toc(start); NaN; NaN];
    count = 1;
    problem.report = @(k, X) [];
    outputs = {feval(name, problem)};
  end
  cost(1:2) = cost(1:2) - nucbench_trace();

  outputs{end + 1} = [];
  [X, info] = outputs{1:2};
  if ~isnumeric(X) || ~isreal(X) || ~isequal(size(X), shape)
    error('X must be a real %d-by-%d matrix, but its size is %s', shape, mat2str(size(X)));
  end
  [iterations, verdict] = read_info(info);
end

function missing = is_missing_output(failure)
  pattern = 'undefined in return list|too many outputs|unassignedOutputs|UndefinedOutput|varargout';
  missing = ~isempty(regexpi([failure.identifier ' ' failure.message], pattern, 'once'));
end

function [iterations, verdict] = read_info(info)
  iterations = info;
  verdict = '';
  if isstruct(info) && isscalar(info)
    if isfield(info, 'iterations')
      iterations = info.iterations;
    end
    if isfield(info, 'verdict') && (ischar(info.verdict) || isa(info.verdict, 'string'))
      verdict = char(info.verdict);
    end
  end
  if ~isnumeric(iterations) || ~isscalar(iterations)
    iterations = NaN;
  end
end
