function [blk, At, C, b, gap] = nucbench_cone_data(input)
% A packed cone program in SDPT3's dual form: maximise b'y with C - At*y in the cone.
  gap = input(1);
  m = input(2);
  count = input(3);
  b = -input(4:3 + m);
  cones = reshape(input(4 + m:3 + m + 2 * count), 2, count)';
  entries = reshape(input(4 + m + 2 * count:end), 5, [])';

  kinds = 'sql';
  blk = cell(count, 2);
  At = cell(count, 1);
  C = cell(count, 1);
  for k = 1:count
    n = cones(k, 2);
    blk(k, :) = {kinds(cones(k, 1)), n};
    own = entries(entries(:, 2) == k, :);
    [variable, i, j, value] = deal(own(:, 1), own(:, 3), own(:, 4), own(:, 5));
    fixed = variable == 0;
    if blk{k, 1} == 's'
      upper = sparse(i(fixed), j(fixed), value(fixed), n, n);
      C{k} = upper + triu(upper, 1)';
      % svec lists the upper triangle by columns, with off-diagonal entries times sqrt(2).
      value(i ~= j) = sqrt(2) * value(i ~= j);
      position = j .* (j - 1) / 2 + i;
      height = n * (n + 1) / 2;
    else
      C{k} = full(sparse(i(fixed), ones(nnz(fixed), 1), value(fixed), n, 1));
      position = i;
      height = n;
    end
    At{k} = sparse(position(~fixed), variable(~fixed), -value(~fixed), height, m);
  end
end
