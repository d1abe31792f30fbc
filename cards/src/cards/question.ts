import { css, html, type LitElement, type ReactiveController, type TemplateResult } from "lit";
import type { Locale } from "../locale/locale";

/** A question left unanswered must not wait for the next passer-by. */
const LAPSE_MS = 30_000;
/** The page may scroll to the question, and a double tap must not land on its answer. */
const ARMING_MS = 500;

/** The confirmation that a card asks for before it does something that may be unsafe. */
export class Question<Subject> implements ReactiveController {
  /** What is being asked about, if anything. */
  subject?: Subject;

  private armed = false;
  private timer?: number;
  private asker?: Element | null;

  constructor(private readonly host: LitElement) {
    host.addController(this);
  }

  hostDisconnected(): void {
    this.close();
  }

  /** Focus goes to Cancel, so that a key held down or pressed twice confirms nothing. */
  async ask(subject: Subject): Promise<void> {
    this.close();
    this.subject = subject;
    this.asker = this.host.shadowRoot?.activeElement;
    this.timer = window.setTimeout(() => {
      this.armed = true;
      this.timer = window.setTimeout(() => this.close(), LAPSE_MS);
      this.host.requestUpdate();
    }, ARMING_MS);
    await this.host.updateComplete;
    this.host.renderRoot.querySelector<HTMLElement>("#cancel")?.focus();
  }

  close(): void {
    window.clearTimeout(this.timer);
    this.subject = undefined;
    this.armed = false;
    this.host.requestUpdate();
  }

  form(
    locale: Locale,
    words: { question: string; consequence: string; fields?: unknown },
    confirmed: (fields: FormData) => void,
  ): TemplateResult {
    const submit = (event: SubmitEvent) => {
      event.preventDefault();
      if (!this.armed) return;
      this.close();
      confirmed(new FormData(event.target as HTMLFormElement));
    };
    return html`
      <form class="question" role="alertdialog" aria-labelledby="question" @submit=${submit}
        @keydown=${(event: KeyboardEvent) => event.key === "Escape" && this.cancel()}>
        <p id="question"><b>${words.question}</b><br /><small>${words.consequence}</small></p>
        ${words.fields}
        <div class="fields">
          <button id="cancel" class="button" type="button" @click=${() => this.cancel()}>${locale.text("cancel")}</button>
          <button class="button primary" ?disabled=${!this.armed}>${locale.text("confirm")}</button>
        </div>
      </form>
    `;
  }

  private cancel(): void {
    this.close();
    if (this.asker instanceof HTMLElement) this.asker.focus();
  }
}

export const questionStyles = css`
  .question { display: grid; gap: 10px; padding: 12px; border: 2px solid var(--accent); border-radius: 10px; overflow-wrap: anywhere; }
`;
