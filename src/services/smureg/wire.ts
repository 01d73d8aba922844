export const SMUREG_NAMESPACE = 'urn:be:fgov:ehealth:smuregsdsws:protocol:v1';
export const SMUREG_PATH = '/smureg/smuregsdsservice/v1';

/** SMUREG's times carry no zone: they are what a clock in Belgium shows. */
export const BELGIUM = 'Europe/Brussels';

export const MESSAGE_NAME = /^(SaveIntervention|DeleteIntervention|IsAlive)(Request|Response)$/;
