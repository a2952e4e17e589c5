function [value, next] = nucbench_unpack(data, at)
% The value that starts at data(at), in the layout of pack-options.ts, and the place after it.
% Lists and mappings take the shapes that jsondecode gives them.
  next = at + 2;
  switch data(at)
    case 0
      value = [];
      next = at + 1;
    case 1
      value = data(at + 1);
    case 2
      value = logical(data(at + 1));
    case 3
      value = text_of(data(next:next + data(at + 1) - 1));
      next = next + data(at + 1);
    case 4
      items = cell(data(at + 1), 1);
      kinds = zeros(size(items));
      for k = 1:numel(items)
        kinds(k) = data(next);
        [items{k}, next] = nucbench_unpack(data, next);
      end
      value = array_of(items, kinds);
    case 5
      value = struct();
      for k = 1:data(at + 1)
        [name, next] = nucbench_unpack(data, next);
        if ~isvarname(name)
          name = matlab.lang.makeValidName(name);
        end
        [value.(name), next] = nucbench_unpack(data, next);
      end
    otherwise
      types = {'int64', 'uint64'};
      value = typecast(uint32(data(at + 1:at + 2)), types{data(at) - 5});
      next = at + 3;
  end
end

function text = text_of(bytes)
  if isempty(bytes)
    text = '';
  elseif exist('OCTAVE_VERSION', 'builtin')
    text = char(bytes(:)');
  else
    text = native2unicode(uint8(bytes(:)'), 'UTF-8');
  end
end

function value = array_of(items, kinds)
% Items that are alike become one array, whose first index runs over them. Others stay in a cell array.
  value = items;
  if all(kinds <= 1)
    items(kinds == 0) = {NaN};
    value = vertcat(items{:});
  elseif all(kinds == kinds(1)) && all(cellfun(@(item) are_alike(item, items{1}), items))
    rows = cellfun(@(item) reshape(item, 1, []), items, 'UniformOutput', false);
    value = reshape(vertcat(rows{:}), [numel(items), size(items{1})]);
  end
end

function alike = are_alike(a, b)
  alike = ~ischar(a) && ~iscell(a) && ~isempty(a) && strcmp(class(a), class(b)) ...
    && isequal(size(a), size(b)) && (~isstruct(a) || isequal(fieldnames(a), fieldnames(b)));
end
