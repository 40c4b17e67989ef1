// Apart from the parser, so that help need not load it.
export const FIELD_TYPES =
  'string(n), text, int, decimal(p,s), float, bool, date, time, datetime, email, password, uuid, json, enum(a|b), ref(Entity), many(Entity)';
