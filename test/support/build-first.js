// Tests import dist/, so it is brought up to date before every run, however Vitest was started.
import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';

function build() {
  const script = fileURLToPath(new URL('../../scripts/build.js', import.meta.url));
  execFileSync(process.execPath, [script], { stdio: 'inherit' });
}

export default function setup(project) {
  build();
  project.onTestsRerun(build);
}
