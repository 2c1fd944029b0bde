<script lang="ts">
  import type { FaultRow, StoredRun } from '../api/types.ts';
  import Status from '../components/Status.svelte';
  import { capitalised } from '../format.ts';
  import { session } from '../state/session.svelte.ts';
  import { FAULT_PANELS } from './panels.ts';

  const MEANINGS = {
    untestable: 'This is proved.',
    aborted: 'The search stopped at its limit; a higher conflict limit may settle it.',
    undetected: 'No pattern of this run detects it, and it is not proved untestable.',
  };

  const { run, fault, onpattern }: { run: StoredRun; fault: FaultRow; onpattern(fault: FaultRow): void } = $props();
  const name = $derived({ site: fault.site, type: fault.type });
</script>

<aside class="stack" aria-label="Selected fault">
  <div class="row">
    <h2 class="title mono wrap">{fault.site}</h2>
    <span>{fault.type}</span>
    <Status status={fault.status} />
    <span class="grow"></span>
    <button onclick={() => session.showSchematic({ run: run.id, fault: name })}>
      {fault.status === 'untestable' ? 'Explain in schematic' : 'Show in schematic'}
    </button>
    {#if run.hasPatterns}
      <button onclick={() => session.go({ name: 'run', run: run.id, tab: 'dictionary', fault: name })}>
        Dictionary row
      </button>
    {/if}
    <button
      onclick={() => session.go({ name: 'run', run: run.id, tab: 'faults', faults: { faultClass: fault.faultClass } })}
    >
      Equivalent faults
    </button>
    {#if run.hasPatterns && fault.pattern >= 0}<button onclick={() => onpattern(fault)}>
        Show pattern {fault.pattern}
      </button>{/if}
  </div>
  <dl class="facts">
    <dt>{fault.nets.length === 1 ? 'Net' : 'Nets'}</dt>
    <dd class="mono">{fault.nets.join(', ')}</dd>
    {#if fault.status !== 'detected'}
      <dt>Why</dt>
      <dd>{capitalised(fault.reason)}. <span class="muted">{MEANINGS[fault.status]}</span></dd>
    {:else if fault.reason}
      <dt>Detected</dt>
      <dd>
        {capitalised(fault.reason)}. <span class="muted">It spoils the bits that pass through a scan chain.</span>
      </dd>
    {/if}
  </dl>
  {#each FAULT_PANELS.filter(({ appliesTo }) => appliesTo(fault, run)) as panel (panel)}
    <panel.component {run} {fault} />
  {/each}
</aside>

<style>
  aside {
    gap: 4px;
    min-height: 96px;
    padding: 10px 20px;
    border-top: 1px solid var(--line);
    background: var(--chrome);
  }
  dl {
    align-items: baseline;
  }
</style>
