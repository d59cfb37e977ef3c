import { ActionIcon, NumberInput, Slider } from "@mantine/core";
import { RotateCcw } from "lucide-react";
import { type ReactElement, useState } from "react";
import { describeValues } from "../language/signatures.ts";
import type { Range } from "./ranges.ts";
import type { Knob } from "./rewrite.ts";
import classes from "./tuning.module.css";

interface Props {
  knob: Knob;
  /** The argument as it is written. */
  text: string | undefined;
  range: Range;
  set: (value: number) => void;
  reset: (() => void) | undefined;
}

export function KnobRow({ knob, text, range, set, reset }: Props): ReactElement {
  const [typed, setTyped] = useState<string | number>();
  const { name, type, default: fallback, min = -Infinity, max = Infinity } = knob.parameter;
  const label = (
    <span className={classes.name} data-written={text !== undefined} title={name}>
      {name}
    </span>
  );
  if (knob.state === "expression" || knob.state === "blocked") {
    return (
      <div className={classes.knob}>
        {label}
        <span className={classes.note} title={text}>
          {text ? (
            <>
              An expression, left alone: <code>{text}</code>
            </>
          ) : text === undefined ? (
            "Set the arguments before it first."
          ) : (
            "Write its value in the script."
          )}
        </span>
      </div>
    );
  }
  const value = knob.state === "literal" ? knob.value : typeof fallback === "number" ? fallback : undefined;
  const enter = (entry: string | number): void => {
    setTyped(entry);
    const number = entry === "" ? Number.NaN : Number(entry);
    if (number >= min && number <= max && number !== value) set(number);
  };
  return (
    <div className={classes.knob}>
      {label}
      <Slider
        {...range}
        size="xs"
        thumbSize={14}
        label={null}
        color={text === undefined ? "gray.6" : undefined}
        thumbLabel={name}
        value={value ?? Math.min(Math.max(0, range.min), range.max)}
        onChange={set}
      />
      <NumberInput
        size="xs"
        hideControls
        aria-label={`Value of ${name}`}
        placeholder={value === undefined ? "auto" : String(Number(value.toPrecision(5)))}
        title={describeValues(knob.parameter) || undefined}
        error={Boolean(typed) && (Number(typed) < min || Number(typed) > max)}
        allowDecimal={type === "float"}
        step={range.step}
        startValue={value}
        value={typed ?? (knob.state === "literal" ? knob.value : "")}
        onValueChange={({ value: entry }, { source }) => source === "prop" || enter(entry)}
        onBlur={() => setTyped(undefined)}
      />
      <ActionIcon
        variant="subtle"
        color="gray"
        c="dimmed"
        size="sm"
        aria-label={`Reset ${name}`}
        onClick={reset}
        style={{ visibility: reset ? undefined : "hidden" }}
      >
        <RotateCcw size={13} />
      </ActionIcon>
    </div>
  );
}
