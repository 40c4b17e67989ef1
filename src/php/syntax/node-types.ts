// Groups of the grammar's node types.

export const CLOSURE_TYPES = ['anonymous_function', 'arrow_function'];
export const FUNCTION_TYPES = ['function_definition', 'method_declaration', 'property_hook', ...CLOSURE_TYPES];
export const CLASS_TYPES = ['class_declaration', 'interface_declaration', 'trait_declaration', 'enum_declaration'];
export const NAME_TYPES = ['name', 'qualified_name', 'relative_name'];
export const QUOTED_TYPES = ['string', 'encapsed_string'];
export const STRING_TYPES = [...QUOTED_TYPES, 'heredoc', 'nowdoc'];
export const INCLUDE_TYPES = ['include', 'include_once', 'require', 'require_once'].map((word) => `${word}_expression`);
export const PARAMETER_TYPES = ['simple_parameter', 'variadic_parameter', 'property_promotion_parameter'];
export const PROPERTY_ACCESS_TYPES = [
  'member_access_expression',
  'nullsafe_member_access_expression',
  'scoped_property_access_expression',
];
export const SCOPED_TYPES = [
  'scoped_call_expression',
  'scoped_property_access_expression',
  'class_constant_access_expression',
];
