import type { JSX } from 'preact';
import { settingOf } from '../state/drafts.js';
import { applySettings } from '../state/solving.js';
import { Entry, Field } from './controls.js';

interface TypedProps {
  label: string;
  path: string[];
  value: string | number | undefined;
  placeholder?: string;
}

/** A text field for one value of the study. */
export function Typed({ label, path, value, placeholder }: TypedProps): JSX.Element {
  const onCommit = (text: string): void => applySettings([path, settingOf(text)]);
  return (
    <Field caption={label}>
      <Entry label={label} value={String(value ?? '')} placeholder={placeholder} onCommit={onCommit} />
    </Field>
  );
}
