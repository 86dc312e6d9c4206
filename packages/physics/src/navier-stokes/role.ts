import { formRole } from '../coupling/form-role.ts';
import type { Role } from '../coupling/role.ts';
import type { FlowPart } from '../coupling/settings.ts';
import type { Environment } from '../simulation.ts';
import { readFlow } from './index.ts';

/** A flow as a part of a coupling. Whether it is steady shows only when it joins. */
export function role(settings: FlowPart, environment: Environment): Role {
  const { time, newton } = settings;
  const { fields } = readFlow({ ...settings, solver: { scheme: 'coupled' } }, time !== 'steady', environment).problem;
  return {
    fields,
    join(company) {
      const flow = readFlow(settings, time !== 'steady' && company.time !== undefined, environment);
      return formRole(flow.problem, { time, newton }, environment, flow).join(company);
    },
  };
}
