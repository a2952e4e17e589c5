function nucbench_sdpt3()
% Solves a packed cone program with SDPT3, timing the call alone.
  [input, idleBytes] = nucbench_read();
  [blk, At, C, b, gap] = nucbench_cone_data(input);
  options = sqlparameters();
  options.gaptol = gap;
  start = tic;
  [~, ~, y, ~, info] = sqlp(blk, At, C, b, options);
  nucbench_write(toc(start), info.iter, idleBytes, [info.termcode; y]);
end
