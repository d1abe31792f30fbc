// Home Assistant replaces `customElements` and `HTMLElement` as it starts, and may load this file
// first. A class declared before that would be unknown to its dashboards.
void customElements.whenDefined("home-assistant").then(() => import("./register"));
