/** Whether a .js file is an ES module, even where a package.json says otherwise. */
export function hasModuleSyntax(source: string): boolean {
  return /(?:^|[;}])\s*export\s+(?:default|const|let|function|class|async|\{|\*)/m.test(source);
}
