import { memoize } from '../../../collections.js';
import type { PhpFile } from '../../facts/php-file.js';
import { argumentsOf, calleeOf } from '../../syntax/calls.js';
import { NAME_TYPES } from '../../syntax/node-types.js';
import type { Node } from '../../syntax/tree.js';

/** For each position, the calls as `calleeOf` spells them. */
export type ArgumentTable = Readonly<Record<number, readonly string[]>>;

const WORD_TYPES = [...NAME_TYPES, 'variable_name'];

export const words = (text: string): string[] => text.split(/,\s*/);

/** The arguments by which PHP looks a class up, and that take nothing but a name. */
export const TAKES_NAME: ArgumentTable = {
  0: words(`class_exists, interface_exists, trait_exists, enum_exists, class_alias, spl_autoload_call,
    new reflectionclass, new reflectionenum`),
  1: words('is_a, is_subclass_of'),
};

/** The same, where an object, or the name of a member or a constant, can stand too. */
export const TAKES_NAME_OR_OTHER: ArgumentTable = {
  0: words(`method_exists, property_exists, get_class_methods, get_class_vars, get_parent_class, class_parents,
    class_implements, class_uses, constant, defined, new reflectionmethod, new reflectionproperty`),
};

/** Further arguments for which either name of a class gives the same result. */
export const TAKES_EITHER_NAME: ArgumentTable = {
  0: words(`is_a, is_subclass_of, new reflectionclassconstant, isset, empty, count, is_string, is_object, is_array,
    is_null`),
  1: words(`->bindto, stream_wrapper_register, stream_register_wrapper, stream_filter_register, simplexml_load_string,
    simplexml_load_file, simplexml_import_dom, ->registernodeclass`),
};

/** The same, if the object is a reflection. */
export const REFLECTION_TAKES_NAME: ArgumentTable = {
  0: words('->issubclassof, ->implementsinterface, ->getattributes'),
};

export const CALLS_AT_ONCE: ArgumentTable = {
  0: words('call_user_func, call_user_func_array, forward_static_call, forward_static_call_array, is_callable'),
};

export const CALLS_LATER: ArgumentTable = {
  0: words(`array_map, spl_autoload_register, spl_autoload_unregister, register_shutdown_function, set_error_handler,
    set_exception_handler, ::fromcallable`),
  1: words(`array_filter, array_reduce, array_walk, array_walk_recursive, usort, uasort, uksort,
    preg_replace_callback, iterator_apply, array_find, array_find_key, array_any, array_all`),
};

/** The functions that give one item of an array. */
export const TAKES_ITEM = /^(array_(shift|pop|first|last)|reset|end|current|next|prev)$/;

export function isListed(tables: readonly ArgumentTable[], call: Node, index: number | undefined): boolean {
  const callee = calleeOf(call) ?? '';
  return index !== undefined && tables.some((table) => table[index]?.includes(callee));
}

/** The argument of a call that a table lists, if it lists one. */
export function listedArgumentOf(table: ArgumentTable, call: Node): Node | undefined {
  return argumentsOf(call).find((_, index) => isListed([table], call, index));
}

/** Whether a file's code or types speak of reflection. Other classes have methods such as `getType()` too. */
export const usesReflection = memoize(({ root, facts }: PhpFile): boolean => {
  const isAboutIt = (word: string): boolean => /reflect/i.test(word);
  return facts.references.some(({ name }) => isAboutIt(name)) || root.descendants(WORD_TYPES, '', isAboutIt).length > 0;
});
