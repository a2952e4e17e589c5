function nucbench_inspect()
% Prints the version, whether the MEX function NUCBENCH_FUNCTION loads, and the BLAS.
  addpath(getenv('NUCBENCH_PATH'));
  name = getenv('NUCBENCH_FUNCTION');
  works = isempty(name);
  if ~works
    try
      works = isequal(feval(name, eye(2), [1; 2]), [1; 2]);
    catch
      works = false;
    end
  end
  fprintf('\nnucbench|%s|%d|%s\n', version(), works, strtrim(version('-blas')));
end
