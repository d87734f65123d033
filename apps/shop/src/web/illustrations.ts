import { html, type Html } from './html.js';

const DRAWINGS: Readonly<Record<string, Html>> = {
  kettle: html`<path d="M55 56c-6-48 56-48 50 0" fill="none" stroke="#a9743f" stroke-width="4" />
    <path d="M48 82c-15-2-14-16-24-23l8-3c7 5 9 10 20 11z" fill="#2f3a37" />
    <path d="M60 102c-28-12-24-52 20-52s48 40 20 52z" fill="#2f3a37" />
    <path d="M65 52c4-9 26-9 30 0z" fill="#4a5853" /><circle cx="80" cy="42" r="4" fill="#a9743f" />
    <path d="M56 66h49M50 74h61M50 82h61" stroke="#6b7b75" stroke-width="3" stroke-dasharray="0 6" />`,
  cup: html`<path d="M72 36c-7-8 6-11 0-20M88 36c-7-8 6-11 0-20" fill="none" stroke="#fff" stroke-width="3" />
    <path d="M55 46h50l-3 42q-1 9-10 10v4H68v-4q-9-1-10-10z" fill="#b5653f" />
    <path d="M55 46h50l-2 28q-6 7-12 1t-11 2-12-1-11-2z" fill="#fffaf0" />
    <ellipse cx="80" cy="46" rx="25" ry="5" fill="#b7b765" stroke="#fffaf0" stroke-width="2" />`,
  sencha: html`<rect x="55" y="32" width="50" height="70" rx="4" fill="#466b4e" />
    <rect x="53" y="24" width="54" height="15" rx="3" fill="#c69a55" />
    <path d="M55 51h50v38H55z" fill="#fffaf0" /><path
      d="M71 79c-3-14 7-20 19-20 1 13-5 22-19 20z"
      fill="#7fa065"
    />
    <path d="m68 83 16-17" stroke="#466b4e" stroke-width="1.5" />`,
  bowl: html`<path d="M39 54h82c0 26-8 40-27 43v5H66v-5c-19-3-27-17-27-43z" fill="#3c5470" />
    <path d="M63 61l5 12-6 8 8 14M68 73l12 5" fill="none" stroke="#dcb666" stroke-width="1.5" />
    <ellipse cx="80" cy="54" rx="40" ry="8" fill="#9dbb62" stroke="#6f89a5" stroke-width="3" />`,
  whisk: html`<path
      d="M74 66C48 40 52 18 66 22M76 66C60 40 60 16 72 20M78 66c-8-26-8-48-1-47M82 66c8-26 8-48 1-47M84 66c16-26 16-50 4-46M86 66c26-26 22-48 8-44M80 66V30"
      fill="none"
      stroke="#c29a55"
      stroke-width="2"
    />
    <rect x="72" y="64" width="16" height="38" rx="3" fill="#d6b373" />
    <path d="M72 66h16" stroke="#2f3a37" stroke-width="4" /><path
      d="M72 84h16"
      stroke="#a9743f"
      stroke-width="2"
    />`,
  timer: html`<path
      d="M61 26h38c0 24-16 28-16 35s16 11 16 35H61c0-24 16-28 16-35S61 50 61 26z"
      fill="#fffaf0"
    />
    <path d="M67 42h26c-3 7-9 11-12 17v21l14 16H65l14-16V59c-3-6-9-10-12-17z" fill="#cf7a4d" />
    <path d="M57 24h46M57 99h46" stroke="#6b4a31" stroke-width="6" />`,
};

export function illustration(productId: string): Html {
  return html`<svg class="art ${productId}" viewBox="0 0 160 120" stroke-linecap="round" aria-hidden="true">
    <ellipse cx="80" cy="102" rx="42" ry="4" opacity=".1" />
    ${DRAWINGS[productId]}
  </svg>`;
}
