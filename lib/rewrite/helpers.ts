// The names of what compilers and coverage tools add to a file. None of it is hooked or traced.

/** TypeScript and esbuild declare their helpers with `var`. */
export const HELPER_VARIABLE = /^__[a-z]/;

/** Babel, SWC, Istanbul, Jest and another copy of this package declare functions. */
export const HELPER_FUNCTION =
  /^(?:_(?:interop|get_?require|getJestObj|export(?:_star)?$|class_?(?:call|private)|create_?(?:class|super)|define_?propert|to_?(?:property|primitive)|type_?of$|async_?to_?gen|object_?(?:spread|without)|ts_)|asyncGeneratorStep$|cov_\w{8,}$|\$ad\$*_start$)/i;
