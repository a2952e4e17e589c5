function [input, idleBytes] = nucbench_read()
% Puts the solver on the path and reads the job's doubles.
  addpath(getenv('NUCBENCH_PATH'));
  file = fopen([getenv('NUCBENCH_FOLDER') '/input.f64'], 'r');
  input = fread(file, Inf, 'double');
  fclose(file);

  idleBytes = NaN;
  file = fopen('/proc/self/status', 'r');
  if file >= 0
    kilobytes = regexp(fread(file, Inf, '*char')', 'VmRSS:\s*(\d+)', 'tokens', 'once');
    fclose(file);
    idleBytes = 1024 * str2double(kilobytes{1});
  end
end
