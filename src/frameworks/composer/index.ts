import type { Framework } from '../framework.js';

/** Its rules are part of the loading model. This is about code that changes them at run time. */
export const composer: Framework = {
  loaderMethods: /^(addpsr4|setpsr4|addclassmap)$/,
};
