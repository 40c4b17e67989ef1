import { UsageError } from '../../errors.js';
import { type Generator, Session } from '../session.js';

export const generateFactory: Generator<{ class?: string; inject?: string[] }> = async (options, invocation) => {
  const session = await Session.inProject(invocation);
  const missing: [string, string] = ['The class is missing.', 'Give its name or its file.'];
  const subject = await invocation.questions.text({
    message: 'Class, or its file',
    given: options.class,
    missing,
    parse: (answer) => {
      if (answer === '') throw new UsageError(...missing);
      return answer;
    },
  });
  return session.output('factory', { subject, inject: new Map((options.inject ?? []).map(parseInjection)) });
};

function parseInjection(text: string): [parameter: string, service: string] {
  const [, parameter, service] = /^\$?([^=\s]+)=(.+)$/.exec(text) ?? [];
  if (parameter && service) return [parameter, service];
  throw new UsageError(`Cannot read --inject "${text}".`, 'Write it as PARAMETER=SERVICE, such as logger=AuditLog.');
}
