function [U, iterations] = tfocs_nuclear(problem)
% TFOCS, by Becker, Candès and Grant, with its default method. rivals.yaml runs it.
% This file must not be called tfocs.m, which would hide the function that it calls.
% nucbench forms: penalised
  [A, B] = deal(problem.A, problem.B);
  shape = [size(A, 2), size(B, 2)];
  product = linop_handles({shape, size(B)}, @(U) A * U, @(R) A' * R);
  options = struct('maxIts', problem.options.maxIts, 'tol', 0, 'printEvery', 0);
  % It restarts its momentum whenever the test that autoRestart names shows a step backwards.
  options.restart = -Inf;
  options.autoRestart = problem.options.autoRestart;
  U = problem.start;
  if isempty(U)
    U = zeros(shape);
  end
  [U, out] = tfocs(smooth_quad(), {product, -B}, prox_nuclear(problem.lambda), U, options);
  iterations = out.niter;
end
