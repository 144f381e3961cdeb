// A serial channel's second pair of data pins, for an infrared transceiver (TMP91C815 data sheet, section 3.5.5).
import type { Signal } from '../../../generated/support/services.js';

/** Makes `to` follow `from` while `isConnected`. `from` is watched only while `to` is, so that it can stay lazy. */
function relay(from: Signal, to: Signal, isConnected: () => boolean, nextChange?: () => number): () => void {
  const refresh = (): void => {
    if (isConnected()) to.set(from.level);
  };
  const listener = from.listen(refresh);
  const watchedChanged = (): void => void (listener.enabled = to.watched);
  to.drivenBy({ refresh, watchedChanged, ...(nextChange && { nextChange }) });
  return refresh;
}

/** OPTTX is a copy of TXD. `nextChange` gives the cycle of TXD's next edge. */
export function connectOpticalOutput(txd: Signal, opttx: Signal, nextChange: () => number): void {
  relay(txd, opttx, () => true, nextChange);
}

/** OPTRX feeds RXD while the port settings select it. They then disconnect RXD from its own pin. */
export function connectOpticalInput(optrx: Signal, rxd: Signal): void {
  optrx.undriven = rxd.undriven;
  optrx.onRouted(relay(optrx, rxd, () => optrx.routed));
}
