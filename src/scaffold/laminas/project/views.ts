import type { Name } from '../../names.js';
import type { Module } from './modules.js';
import type { Project } from './project.js';
import { layoutOf } from './registration.js';

/** The folder in which the framework looks for a controller's views, such as `blog-post/admin`. */
export function viewFolderOf(project: Project, module: Module, controller: Name | string): string {
  // Version 2 takes only the first segment of the namespace.
  const namespace = module.name.split('\\').slice(0, project.platform.generation === 2 ? 1 : undefined);
  return [...namespace, typeof controller === 'string' ? controller : controller.pascal]
    .map((segment) => segment.replace(/(?<=[A-Z])(?=[A-Z][a-z])|(?<=[a-z\d])(?=[A-Z])/g, '-').toLowerCase())
    .join('/');
}

const OWN_CLASSES = {
  button: 'button',
  dangerButton: 'button danger',
  card: 'card',
  field: 'field',
  control: '',
  errors: 'errors',
  alert: 'notice error',
  pagination: 'pagination',
};

/** These mean the same in Bootstrap 3, 4 and 5, or nothing. */
const BOOTSTRAP_CLASSES: typeof OWN_CLASSES = {
  button: 'btn btn-primary',
  dangerButton: 'btn btn-danger',
  card: 'mb-4',
  field: 'form-group mb-3',
  control: 'form-control',
  errors: 'list-unstyled text-danger',
  alert: 'alert alert-danger',
  pagination: 'd-flex justify-content-between',
};

/** The official skeletons use Bootstrap. */
export function cssClassesOf(project: Project): typeof OWN_CLASSES {
  return /bootstrap[\w.-]*\.css/.test(layoutOf(project)?.text ?? '') ? BOOTSTRAP_CLASSES : OWN_CLASSES;
}
