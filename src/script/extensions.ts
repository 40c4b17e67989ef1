const SCRIPT_EXTENSION = /(\.d)?\.([cm]?[jt]s|[jt]sx)$/;

export function isScriptFile(file: string): boolean {
  return SCRIPT_EXTENSION.test(file);
}

/** A page that modules can import. */
export function isComponentFile(file: string): boolean {
  return /\.(vue|svelte)$/.test(file);
}

export function isTypeScriptFile(file: string): boolean {
  return /\.([cm]?ts|tsx)$/.test(file);
}

export function isDeclarationFile(file: string): boolean {
  return /\.d\.[cm]?ts$/.test(file);
}

/** With its dot; `.d.ts` counts as one extension. Empty for a path that names no script. */
export function extensionOf(file: string): string {
  return SCRIPT_EXTENSION.exec(file)?.[0] ?? '';
}

export function withoutExtension(file: string): string {
  return file.replace(SCRIPT_EXTENSION, '');
}

/** The path that the compiler gives a file's output, which is how Node's rules want it imported. */
export function emittedPath(file: string): string {
  return file.replace(/(?:\.d)?\.([cm]?)tsx?$/, '.$1js');
}
