#!/usr/bin/env node
import { execute } from '@oclif/core/execute';
import { settings } from '@oclif/core/settings';

// With NODE_ENV=development or test, oclif would load TypeScript to look for sources.
settings.enableAutoTranspile = false;
await execute({ dir: import.meta.url });
