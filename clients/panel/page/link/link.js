import { LARGEST_PACKET, bundle, decode, encode } from './osc.js';
import { Signal } from './signal.js';

/** @typedef {import('./osc.js').Argument} Argument */
/** @typedef {import('./osc.js').Message} Message */
/** @typedef {{addresses: Set<string>, reason: string, settle: (reason: string) => void}} Request */

const FIRST_RETRY_MS = 250;
const LONGEST_RETRY_MS = 2000;
const CONNECT_MS = 8000;
const NOT_CONNECTED = 'There is no connection to the server.';

/** The WebSocket to the panel, and through it the server. It reconnects by itself. */
export class Link {
  isOnline = false;
  /** The server can be reached, for the first time or again. It may be a new one. */
  online = new Signal();
  /** @type {Signal<string>} It cannot be reached, for this reason. */
  offline = new Signal();
  /** @type {Signal<string>} The reason for a refusal that nobody was waiting for. */
  refused = new Signal();

  /** @type {WebSocket | undefined} */
  #socket;
  /** @type {Map<string, (args: Argument[]) => void>} */
  #handlers = new Map();
  /** @type {Map<number, Request>} */
  #requests = new Map();
  #lastRequest = 0;
  #retryMs = FIRST_RETRY_MS;
  #timer = 0;

  constructor() {
    this.on('/panel.online', () => {
      window.clearTimeout(this.#timer);
      this.#retryMs = FIRST_RETRY_MS;
      this.isOnline = true;
      this.online.emit();
    });
    this.on('/panel.offline', ([reason]) => {
      window.clearTimeout(this.#timer);
      this.#goOffline(`Waiting for the server: ${reason}`);
    });
    this.on('/fail', ([address, reason]) => this.#noteRefusal(String(address), String(reason)));
    this.on('/synced', ([id]) => {
      const request = this.#requests.get(Number(id));
      this.#requests.delete(Number(id));
      request?.settle(request.reason);
    });
  }

  /** Whether an answer is due that may hold up the others, as that to a /load does. */
  get isWaiting() {
    return this.#requests.size > 0;
  }

  /**
   * Each address has one handler.
   * @param {string} address
   * @param {(args: Argument[]) => void} handler
   */
  on(address, handler) {
    this.#handlers.set(address, handler);
  }

  connect() {
    const scheme = location.protocol === 'https:' ? 'wss' : 'ws';
    const socket = new WebSocket(`${scheme}://${location.host}/`, 'polebank');
    socket.binaryType = 'arraybuffer';
    socket.onmessage = (event) => {
      const { address, args } = decode(event.data);
      this.#handlers.get(address)?.(args);
    };
    socket.onclose = () => this.reconnect();
    this.#socket = socket;
    this.#timer = window.setTimeout(() => this.reconnect(), CONNECT_MS);
  }

  /** Gives up on the socket at once, since one on a dead network takes minutes to close. */
  reconnect() {
    if (!this.#socket) return;
    this.#socket.onmessage = null;
    this.#socket.onclose = null;
    this.#socket.close();
    this.#socket = undefined;
    if (this.isOnline) this.#goOffline('The connection is lost. Trying again…');
    else this.#explainFailure();
    window.clearTimeout(this.#timer);
    this.#timer = window.setTimeout(() => this.connect(), this.#retryMs);
    this.#retryMs = Math.min(2 * this.#retryMs, LONGEST_RETRY_MS);
  }

  /**
   * Sends a message now or never: one that was kept for later would surprise the player.
   * @param {Message} message
   */
  send(message) {
    if (this.isOnline) this.#socket?.send(encode(message));
  }

  /**
   * Sends messages together, and waits until they have acted and their changes have been told.
   * @param {Message[]} messages
   * @returns {Promise<string>} The reason for the first refusal, or '' if there was none.
   */
  async ask(...messages) {
    if (!this.isOnline) return NOT_CONNECTED;
    const packets = bundle(messages.map(encode));
    if (packets.some((packet) => packet.length > LARGEST_PACKET)) {
      return `That is longer than the limit of ${LARGEST_PACKET} bytes for a message.`;
    }
    for (const packet of packets) this.#socket?.send(packet);
    const id = ++this.#lastRequest;
    this.send(['/patch.watch']);
    this.send(['/sync', id]);
    const addresses = new Set(messages.map(([address]) => address));
    return new Promise((settle) => this.#requests.set(id, { addresses, reason: '', settle }));
  }

  /**
   * @param {string} address
   * @param {string} reason
   */
  #noteRefusal(address, reason) {
    const request = [...this.#requests.values()].find((each) => each.addresses.has(address));
    if (request) request.reason ||= reason;
    else if (this.isOnline) this.refused.emit(reason);
  }

  /** @param {string} reason */
  #goOffline(reason) {
    this.isOnline = false;
    for (const request of this.#requests.values()) request.settle(NOT_CONNECTED);
    this.#requests.clear();
    this.offline.emit(reason);
  }

  /** A WebSocket does not tell why it was turned away, but a plain request does. */
  async #explainFailure() {
    const answer = await fetch('/?HOST_INFO', { cache: 'no-store' }).catch(() => undefined);
    if (this.isOnline) return;
    if (answer?.status === 401) {
      this.#goOffline('This link is no longer good. Open the one that polectl panel printed last.');
    } else {
      this.#goOffline('The panel does not answer. Trying again…');
    }
  }
}
