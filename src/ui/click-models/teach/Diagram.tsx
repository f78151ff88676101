import type { ReactNode } from 'react';
import type { Declaration, Role } from '../../../models/model.ts';
import { symbolOf } from '../../../benches/click-models/teach/formulas.ts';

/** One step of the user's story as a flow chart. Each arrow carries its chance; what never happens is left out. */
export function Diagram({ declaration }: { declaration: Declaration }): ReactNode {
  const { family, roles } = declaration;
  const symbol = (role: Role, prefix = ''): ReactNode => {
    const { letter, index } = symbolOf(declaration, role);
    if (prefix && typeof roles[role] === 'number') return 1 - roles[role];
    return (
      <>
        {prefix}
        {letter}
        <tspan dy="3" fontSize="10">
          {index}
        </tspan>
      </>
    );
  };
  const node = (x: number, y: number, text: string, className = 'node'): ReactNode => (
    <g className={className} transform={`translate(${x} ${y})`}>
      <rect x={-46} y={-15} width={92} height={30} rx={15} />
      <text>{text}</text>
    </g>
  );
  const arrow = (path: string, x: number, y: number, label?: ReactNode): ReactNode => (
    <>
      <path className="arrow" d={path} markerEnd="url(#head)" />
      <text className="symbol" x={x} y={y}>
        {label}
      </text>
    </>
  );
  const [canSatisfy, canDisappoint] = [roles.satisfaction !== 0, roles.satisfaction !== 1];
  return (
    <svg
      className="diagram"
      viewBox={`0 0 380 ${family === 'chain' ? 250 : 170}`}
      role="img"
      aria-label={`A flow chart of ${declaration.label}. The formulas below say the same.`}
    >
      <marker id="head" viewBox="0 0 8 8" refX="8" refY="4" markerWidth="7" markerHeight="7" orient="auto">
        <path d="M0 0L8 4L0 8z" />
      </marker>
      <g textAnchor="middle" dominantBaseline="central">
        {family === 'position' ? (
          <>
            {node(48, 30, 'Rank k')}
            {node(190, 30, 'Examined')}
            {node(332, 30, 'Click', 'node seen')}
            {node(190, 120, 'No click', 'node seen')}
            {arrow(
              'M94 30H144',
              119,
              16,
              <>
                {roles.exploration && 'x '}
                {symbol('examination')}
              </>,
            )}
            {arrow('M236 30H286', 261, 16, symbol('attraction'))}
            {roles.attraction !== 1 && arrow('M190 45V105', 220, 75, symbol('attraction', '1 − '))}
            {roles.examination !== 1 && arrow('M48 45V120H144', 96, 106, 'otherwise')}
          </>
        ) : (
          <>
            {node(48, 20, 'Examine k')}
            {node(260, 20, 'Click', 'node seen')}
            {node(48, 105, 'Skip', 'node seen')}
            {canDisappoint && node(190, 105, 'Unsatisfied')}
            {canSatisfy && node(332, 105, 'Satisfied')}
            {node(190, 195, 'On to k + 1')}
            {arrow('M94 20H214', 154, 8, symbol('attraction'))}
            {arrow('M48 35V90', 78, 62, symbol('attraction', '1 − '))}
            {canDisappoint && arrow('M246 35L200 90', 194, 58, symbol('satisfaction', '1 − '))}
            {canSatisfy && arrow('M274 35L322 90', 314, 58, symbol('satisfaction'))}
            {arrow('M48 120V195H144', 62, 158, symbol('afterSkip'))}
            {canDisappoint && arrow('M190 120V180', 205, 150, symbol('afterUnsatisfied'))}
            {canSatisfy && roles.afterSatisfied !== 0 && arrow('M332 120V195H236', 346, 158, symbol('afterSatisfied'))}
          </>
        )}
        <text className="caption" x={190} y={family === 'chain' ? 236 : 158}>
          Filled states are in the log.{family === 'chain' && ' Who does not go on, leaves.'}
        </text>
      </g>
    </svg>
  );
}
