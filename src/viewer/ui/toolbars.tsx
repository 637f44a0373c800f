import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { AXES, AXIS_PLANES, type Axis, axisOf } from '../picture/plane.js';
import { describePlane } from '../scene/annotations.js';
import { changeDisplay, movePlane, togglePlaying } from '../state/display.js';
import { update, useWatched } from '../state/store.js';
import { Button, Segments, Select, Slider } from './controls.js';

const QUANTITIES = [
  ['E', 'E'],
  ['H', 'H'],
  ['energy', 'Energy'],
] as const;

/** Each layer's key, its label in a volume and in a cross-section, and what it shows. */
const LAYERS = [
  ['cut', 'Cut', 'Colour', 'The field in colour'],
  ['arrows', 'Arrows', 'Arrows', 'Arrows on the cut, or in the volume without one'],
  ['lines', 'Lines', 'Lines', 'Field lines'],
  ['isosurface', 'Isosurface', null, 'A surface of equal amplitude'],
  ['currents', 'Currents', null, 'Currents on the metal, seen from inside'],
  ['regions', 'Regions', 'Regions', 'Translucent walls and materials'],
  ['mesh', 'Mesh', 'Mesh', 'The mesh on the cut, or on the walls without one'],
  ['mirrored', 'Mirror', 'Mirror', 'The mirror images in the symmetry planes'],
] as const;

const SCALES = [
  ['Magnitude', { axis: -1, logarithmic: false }],
  ['Log scale', { axis: -1, logarithmic: true }],
  ...AXES.map((axis, index) => [`${axis} component`, { axis: index, logarithmic: false }] as const),
] as const;

export function FieldToolbar(): JSX.Element {
  const { display, picture } = useWatched('display', 'picture');
  const scales = display.quantity === 'energy' ? SCALES.slice(0, 2) : SCALES;
  const scale = scales.find(
    ([, { axis, logarithmic }]) => axis === display.axis && logarithmic === display.logarithmic,
  );
  return (
    <div class="toolbar above">
      <Segments
        label="Quantity"
        value={display.quantity}
        options={QUANTITIES}
        onChange={(quantity) => changeDisplay({ quantity, top: null, axis: quantity === 'energy' ? -1 : display.axis })}
      />
      <Select
        label="Colour scale"
        value={scale?.[1]}
        options={scales.map(([name, setting]) => [setting, name])}
        onChange={(setting) => changeDisplay({ ...setting })}
      />
      <div class="layers">
        {LAYERS.map(([key, inVolume, inSection, hint]) => {
          if (key === 'mirrored' && !picture?.images?.drawable) return null;
          const label = picture?.dimension === 2 ? inSection : inVolume;
          return (
            label && (
              <Button
                key={key}
                label={label}
                icon={key}
                look="quiet"
                hint={hint}
                pressed={display[key]}
                onClick={() => changeDisplay({ [key]: !display[key] })}
              />
            )
          );
        })}
      </div>
    </div>
  );
}

function PhaseControl(): JSX.Element {
  const { phase, playing } = useWatched('phase', 'playing');
  const text = `${Math.round(phase ?? 0)}°`;
  return (
    <div class="group">
      <Button
        label={playing ? 'Stop the animation' : 'Animate the phase'}
        icon={playing ? 'stop' : 'play'}
        look="bare"
        onClick={togglePlaying}
      />
      <Slider
        label="Phase"
        value={phase ?? 0}
        max={360}
        step={5}
        text={text}
        onInput={(degrees) => update({ phase: degrees, playing: false })}
      />
      <Button
        label={phase === null ? 'Amplitude' : text}
        look="quiet"
        hint="Show the amplitude, or one phase"
        onClick={() => update({ phase: phase === null ? 0 : null, playing: false })}
      />
    </div>
  );
}

function PlaneControl(): JSX.Element | null {
  const { display, picture } = useWatched('display', 'picture');
  const [wantsFree, setWantsFree] = useState(false);
  if (picture?.dimension !== 3) return null;
  const plane = display.plane ?? picture.plane;
  const kind = display.plane ? ((wantsFree ? undefined : axisOf(plane)) ?? 'free') : 'auto';
  const choose = (choice: Axis | 'auto' | 'free'): void => {
    setWantsFree(choice === 'free');
    if (choice === 'auto') changeDisplay({ plane: null, cut: true });
    else
      movePlane(
        choice === 'free' ? {} : { ...AXIS_PLANES[choice], position: choice === axisOf(plane) ? plane.position : 0.5 },
      );
  };
  const place = describePlane({ ...picture, plane });
  return (
    <>
      <div class="group wide">
        <Segments<Axis | 'auto' | 'free'>
          label="Plane"
          value={kind}
          options={[['auto', 'Auto'], ...AXES.map((axis) => [axis, axis.toUpperCase()] as const), ['free', 'Free']]}
          onChange={choose}
        />
        <Slider
          label="Plane position"
          value={plane.position}
          max={1}
          step={0.005}
          text={place}
          onInput={(position) => movePlane({ position })}
        />
        <span class="value">{place}</span>
      </div>
      {kind === 'free' &&
        (['tilt', 'turn'] as const).map((angle) => (
          <div key={angle} class="group late">
            <span class="muted">{angle === 'tilt' ? 'Tilt' : 'Turn'}</span>
            <Slider
              label={`Plane ${angle}`}
              value={plane[angle]}
              max={180}
              step={1}
              onInput={(degrees) => movePlane({ [angle]: degrees })}
            />
            <span class="value">{plane[angle]}°</span>
          </div>
        ))}
      {display.isosurface && (
        <div class="group late">
          <span class="muted">Isosurface</span>
          <Slider
            label="Isosurface level"
            value={display.level}
            min={0.02}
            max={0.98}
            step={0.02}
            onInput={(level) => changeDisplay({ level })}
          />
          <span class="value">{Math.round(100 * display.level)} %</span>
        </div>
      )}
    </>
  );
}

export function PlaneToolbar(): JSX.Element {
  return (
    <div class="toolbar below">
      <PlaneControl />
      <PhaseControl />
    </div>
  );
}
