import { css } from "lit";

/** What all the cards look like. Every colour derives from Home Assistant's theme. */
export const theme = css`
  :host {
    --text: var(--primary-text-color);
    --muted: var(--secondary-text-color);
    --paper: var(--card-background-color);
    --line: color-mix(in srgb, var(--text) 14%, transparent);
    --wash: color-mix(in srgb, var(--text) 5%, transparent);
    --steel: color-mix(in srgb, var(--text) 50%, var(--paper));
    --accent: color-mix(in srgb, var(--primary-color) 75%, var(--text));
    --alarm: color-mix(in srgb, var(--error-color) 80%, var(--text));
    --hatch: repeating-linear-gradient(135deg, var(--line) 0 2px, transparent 2px 7px);
    display: block;
    height: 100%;
  }
  * { box-sizing: border-box; }
  ha-card {
    container-type: inline-size;
    display: flex;
    flex-direction: column;
    gap: 12px;
    height: 100%;
    padding: 16px;
    font-variant-numeric: tabular-nums;
  }
  header { display: flex; flex-wrap: wrap; align-items: center; gap: 8px 12px; }
  h2, h3, p, ul, ol, dl, dd { margin: 0; padding: 0; list-style: none; }
  h2 { flex: 1 1 auto; min-width: 0; font-size: 1.25rem; font-weight: 500; line-height: 1.3; }
  h3 { font-size: 1rem; font-weight: 500; }
  h2, h3, .notice { overflow-wrap: anywhere; }
  small, dt, .muted { color: var(--muted); }
  small, dt { font-size: 0.86rem; font-weight: 400; }
  .icon { flex: none; width: 1.3em; height: 1.3em; fill: currentColor; vertical-align: -0.28em; }
  .unseen { position: absolute; width: 1px; height: 1px; overflow: hidden; clip-path: inset(50%); }

  .readings { display: flex; flex-direction: column; gap: 14px; }
  .facts { display: grid; grid-template-columns: repeat(auto-fit, minmax(96px, 1fr)); gap: 10px 12px; }
  .facts dd { font-size: 1.15rem; font-weight: 500; line-height: 1.3; }
  .facts dd small { display: block; }

  .chips { display: flex; flex-wrap: wrap; gap: 6px; }
  .chip {
    display: inline-flex;
    align-items: center;
    gap: 4px;
    padding: 3px 10px;
    border-radius: 14px;
    background: var(--wash);
    font-size: 0.93rem;
    font-weight: 500;
  }
  .notice { display: flex; align-items: center; gap: 10px; padding: 8px 12px; border-radius: 8px; background: var(--wash); }
  .notice small { display: block; }
  .chip.alarm, .notice.alarm { background: color-mix(in srgb, var(--error-color) 14%, transparent); color: var(--alarm); }
  .notice.outage, .notice.fault { border: 1px solid var(--warning-color); background: color-mix(in srgb, var(--warning-color) 16%, var(--paper)); }
  b { font-weight: 500; }

  ha-card.dead { border: 1px dashed var(--steel); background: repeating-linear-gradient(135deg, var(--wash) 0 8px, transparent 8px 16px), var(--paper); }
  .dead .readings { filter: grayscale(1); opacity: 0.55; }
  .dead .readings * { animation: none; }

  button, input, select { color: inherit; font: inherit; }
  button { padding: 0; border: 0; background: none; text-align: inherit; cursor: pointer; }
  button:disabled { cursor: default; }
  :focus-visible { outline: 2px solid var(--text); outline-offset: 2px; }
  .button {
    display: inline-flex;
    align-items: center;
    justify-content: center;
    gap: 6px;
    min-height: 44px;
    padding: 0 16px;
    border: 1px solid var(--line);
    border-radius: 10px;
    font-weight: 500;
  }
  .button:hover:enabled { box-shadow: inset 0 0 0 100px var(--wash); }
  .button:disabled { opacity: 0.45; }
  .button.primary { border-color: transparent; background: var(--accent); color: var(--paper); }
  .fields { display: grid; grid-template-columns: repeat(auto-fit, minmax(110px, 1fr)); gap: 10px; align-items: end; }
  label { display: grid; gap: 2px; }
  input[type="number"], select {
    width: 100%;
    height: 44px;
    padding: 0 10px;
    border: 1px solid var(--steel);
    border-radius: 8px;
    background: var(--paper);
    font-size: 16px; /* any smaller, and a phone zooms in on focus */
  }
  @media (prefers-reduced-motion: reduce) {
    *, *::before { animation: none !important; transition: none !important; }
  }
`;
