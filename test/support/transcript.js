// What the commands of the current test printed, to be shown if it fails.
const commands = [];

export function remember(words, result) {
  const { exitCode, signal, stdout = '', stderr = '' } = result;
  commands.push(
    `$ nucbench ${words.join(' ')}\n${stdout}\n${stderr}\n[exit ${exitCode ?? signal}]`,
  );
  return result;
}

export function takeTranscript() {
  return commands.splice(0).join('\n\n');
}
