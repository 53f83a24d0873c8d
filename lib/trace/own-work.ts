/** Busy while tracing does its own work, so that no trace sees the calls that it makes. */
export const ownWork = { busy: false };
