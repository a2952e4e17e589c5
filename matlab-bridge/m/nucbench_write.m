function nucbench_write(seconds, iterations, idleBytes, values)
% Writes the answer as raw doubles.
  file = fopen([getenv('NUCBENCH_FOLDER') '/output.f64'], 'w');
  fwrite(file, [seconds; double(iterations); idleBytes; double(full(values(:)))], 'double');
  fclose(file);
end
