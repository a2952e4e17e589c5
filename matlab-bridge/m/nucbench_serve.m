function nucbench_serve(entry)
% Answers requests until it is told to stop. For each, [values, iterations, verdict, cost] =
% entry(input), where cost comes from nucbench_timed. solvers/external/live-call.ts is the other side.
  folder = getenv('NUCBENCH_FOLDER');
  requests = fopen(getenv('NUCBENCH_REQUESTS'), 'r');
  try
    addpath(getenv('NUCBENCH_PATH'));
    idleBytes = memory_field('VmRSS');
    put(getenv('NUCBENCH_RESPONSES'), 1, 'uint8');
    while isequal(fread(requests, 1, 'uint8'), 1)
      file = fopen([folder '/input.f64'], 'r');
      input = fread(file, Inf, 'double');
      fclose(file);
      [values, iterations, verdict, cost] = entry(input);
      modelling = NaN;
      header = [cost; modelling; idleBytes; memory_field('VmHWM'); double(iterations)];
      put([folder '/output.f64'], [header; double(full(values(:)))], 'double');
      put_text([folder '/verdict.txt'], verdict);
      put(getenv('NUCBENCH_RESPONSES'), 1, 'uint8');
    end
  catch failure
    put_text([folder '/error.txt'], sprintf('%s\n%s%s', failure.identifier, failure.message, place_of(failure)));
    nucbench_list_loaded();
    rethrow(failure);
  end
  nucbench_list_loaded();
end

function place = place_of(failure)
% The innermost line that the error passed through in a file other than ours or the interpreter's.
  place = '';
  own = [matlabroot() '/toolbox/'];
  if exist('OCTAVE_VERSION', 'builtin')
    own = [OCTAVE_HOME() '/share/octave/'];
  end
  for k = 1:numel(failure.stack)
    frame = failure.stack(k);
    [~, name, extension] = fileparts(frame.file);
    foreign = isempty(name) || strncmp(name, 'nucbench_', 9) || strncmp(frame.file, own, numel(own));
    if ~foreign && frame.line > 0
      place = sprintf(' (%s%s, line %d)', name, extension, frame.line);
      return
    end
  end
end

function put(path, values, precision)
  file = fopen(path, 'w');
  fwrite(file, values, precision);
  fclose(file);
end

function put_text(path, text)
  file = fopen(path, 'w');
  fprintf(file, '%s', text);
  fclose(file);
end

function bytes = memory_field(name)
  bytes = NaN;
  file = fopen('/proc/self/status', 'r');
  if file >= 0
    kilobytes = regexp(fread(file, Inf, '*char')', [name ':\s*(\d+)'], 'tokens', 'once');
    fclose(file);
    if ~isempty(kilobytes)
      bytes = 1024 * str2double(kilobytes{1});
    end
  elseif exist('getrusage', 'builtin')
    usage = getrusage();
    bytes = usage.maxrss * 1024 ^ ~ismac();
  end
end
