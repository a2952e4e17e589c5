function [problem, shape, traced] = nucbench_problem(input)
% Unpacks what packProblem in solvers/external/live-call.ts wrote.
  [p, q, l] = deal(input(1), input(2), input(3));
  shape = [p, q];
  data = input(12:end);
  if l > 0
    problem.A = reshape(data(1:l * p), l, p);
    problem.B = reshape(data(l * p + (1:l * q)), l, q);
    problem.W = [];
    if input(11)
      problem.W = reshape(data(l * (p + q) + (1:q * q)), q, q);
    end
  else
    problem.diagonal = data(1:p);
    problem.H = reshape(data(p + (1:p * q)), p, q);
    problem.weights = [];
    if input(11)
      problem.weights = data(p + p * q + (1:q));
    end
  end
  forms = {'lambda', 'radius', 'residual'};
  for k = 1:3
    value = input(3 + k);
    problem.(forms{k}) = value(~isnan(value));
  end
  problem.tolerance = input(7);
  problem.secondsLeft = input(8);
  traced = input(9);
  problem.start = [];
  if input(10)
    problem.start = reshape(data(end - p * q + 1:end), p, q);
  end
  file = fopen([getenv('NUCBENCH_FOLDER') '/options.f64'], 'r');
  problem.options = nucbench_unpack(fread(file, Inf, 'double'), 1);
  fclose(file);
end
