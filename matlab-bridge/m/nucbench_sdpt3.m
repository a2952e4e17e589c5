function [y, iterations, verdict, cost] = nucbench_sdpt3(input)
% Solves a packed cone program with SDPT3, timing the call alone.
  [blk, At, C, b, gap] = nucbench_cone_data(input);
  options = sqlparameters();
  options.gaptol = gap;
  [outputs, cost] = nucbench_timed(5, @() sqlp(blk, At, C, b, options));
  [~, ~, y, ~, info] = outputs{:};
  iterations = info.iter;
  verdict = sprintf('termcode %d: %s', info.termcode, meaning_of(info.termcode));
end

function meaning = meaning_of(termcode)
  switch termcode
    case 0
      meaning = 'solved';
    case 1
      meaning = 'primal infeasible';
    case 2
      meaning = 'dual infeasible';
    case -6
      meaning = 'iteration limit';
    otherwise
      meaning = 'numerical trouble';
  end
end
