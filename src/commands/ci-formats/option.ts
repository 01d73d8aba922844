import { Option } from 'commander';

const CI_FORMATS = ['junit', 'sarif', 'github'] as const;

export type CiFormat = (typeof CI_FORMATS)[number];

export const formatOption = (): Option =>
  new Option('--format <format>', 'write a report for a CI system')
    .choices(CI_FORMATS)
    .conflicts('json');
