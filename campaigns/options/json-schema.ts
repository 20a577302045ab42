import { CAMPAIGN_OPTIONS, RUN_OPTIONS } from './campaign.js';
import { FILE_VERSION } from './file.js';
import { flagName, type OptionTable } from './option.js';
import type { JsonSchema } from './values.js';

function referencesTo(table: OptionTable): JsonSchema {
  const names = Object.keys(table).map(flagName);
  return {
    description: { description: 'a note for readers of the file', type: 'string' },
    ...Object.fromEntries(names.map((name) => [name, { $ref: `#/$defs/${name}` }])),
  };
}

/** The JSON Schema of campaign files, as published in `docs/campaign.schema.json`. */
export function campaignSchema(): JsonSchema {
  const definitions = Object.entries(RUN_OPTIONS).map(([key, { summary, schema, default: byDefault }]) => [
    flagName(key),
    { description: byDefault === undefined ? summary : `${summary} (default: ${byDefault})`, ...schema },
  ]);
  return {
    $schema: 'https://json-schema.org/draft/2020-12/schema',
    title: 'Residua campaign file',
    type: 'object',
    properties: {
      $schema: { type: 'string' },
      version: { description: 'the version of the file format', const: FILE_VERSION },
      campaigns: {
        description: 'several sweeps, each of which takes the top-level options unless it gives its own',
        type: 'array',
        minItems: 1,
        items: { type: 'object', properties: referencesTo(CAMPAIGN_OPTIONS), additionalProperties: false },
      },
      ...referencesTo(RUN_OPTIONS),
    },
    additionalProperties: false,
    $defs: Object.fromEntries(definitions),
  };
}
