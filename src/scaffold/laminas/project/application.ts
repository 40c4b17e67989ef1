import { ModwrightError } from '../../../errors.js';

export const APPLICATION_CONFIG = 'config/application.config.php';

export function notAnApplication(root: string): ModwrightError {
  return new ModwrightError(
    'no-project',
    `${root} is not a Zend Framework or Laminas MVC application: it has no ${APPLICATION_CONFIG}.`,
    'Run the command inside one, or create one with `modwright scaffold app DIR --target laminas`.',
  );
}
