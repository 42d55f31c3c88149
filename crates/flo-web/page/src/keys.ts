import { useEffect } from "preact/hooks";

/** Keys that work wherever the focus is, unless they would type into a field. */
export function useKeys(actions: Record<string, () => void>): void {
  useEffect(() => {
    const act = (event: KeyboardEvent) => {
      const { key, target, ctrlKey, metaKey, altKey } = event;
      const types =
        key.length === 1 && target instanceof HTMLInputElement && target.type === "search";
      const action = actions[key];
      if (!action || types || ctrlKey || metaKey || altKey) return;
      if (key.length === 1) event.preventDefault();
      action();
    };
    addEventListener("keydown", act);
    return () => removeEventListener("keydown", act);
  });
}
