import { ModwrightError } from '../../../errors.js';
import { type ClassDeclaration, Node, type ParameterDeclaration, Scope, type Type } from '../ts-morph.js';
import type { FoundClass } from './find-class.js';

export interface Parameter {
  name: string;
  /** In the class itself, or in the one that it inherits its constructor from. */
  declaration: ParameterDeclaration;
  /** With the type arguments of a generic parent filled in. */
  type: Type;
  /** Whether a call may pass `undefined`, or end before it. */
  optional: boolean;
  rest: boolean;
}

/** The parameters of a class's own or inherited constructor; of the first, if it has overloads. */
export function parametersOf({ declaration, made }: FoundClass): Parameter[] {
  const refuse = (cause: string, nextStep: string): never => {
    throw new ModwrightError('unusable-class', `${made.file}:${declaration.getStartLineNumber()}: ${cause}`, nextStep);
  };
  const unknownParent = unreadableParentOf(declaration);
  if (unknownParent !== undefined) {
    refuse(
      `${made.name} inherits its constructor from ${unknownParent}, which cannot be found.`,
      'Install the dependencies, or give the class a constructor of its own.',
    );
  }
  const [signature] = declaration.getSymbolOrThrow().getTypeAtLocation(declaration).getConstructSignatures();
  const constructor = signature?.compilerSignature.declaration && signature.getDeclaration();
  if (Node.isConstructorDeclaration(constructor) && constructor.getScope() !== Scope.Public) {
    refuse(`the constructor of ${made.name} is ${constructor.getScope()}.`, 'Make it public.');
  }
  return (signature?.getParameters() ?? []).flatMap((symbol, index) => {
    const parameter = symbol.getValueDeclaration();
    if (!Node.isParameterDeclaration(parameter)) return [];
    const name = Node.isIdentifier(parameter.getNameNode())
      ? parameter.getName()
      : `options${index === 0 ? '' : index + 1}`;
    const type = symbol.getTypeAtLocation(declaration);
    return [
      { name, declaration: parameter, type, optional: parameter.isOptional(), rest: parameter.isRestParameter() },
    ];
  });
}

function unreadableParentOf(declaration: ClassDeclaration): string | undefined {
  const parent = declaration.getExtends()?.getExpression();
  if (!parent || declaration.getConstructors().length > 0) return undefined;
  if (parent.getType().isAny()) return parent.getText();
  const base = declaration.getBaseClass();
  return base && unreadableParentOf(base);
}
