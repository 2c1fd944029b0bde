<script lang="ts">
  import CircleAlert from '@lucide/svelte/icons/circle-alert';
  import TriangleAlert from '@lucide/svelte/icons/triangle-alert';
  import type { Result } from '../api/types.ts';
  import PlaceLink from '../components/PlaceLink.svelte';
  import Prose from '../components/Prose.svelte';
  import { capitalised, count } from '../format.ts';

  const { violation }: { violation: Result<'checkScan'>['violations'][number] } = $props();
  const { rule, severity, message, cost, remedy, instances } = $derived(violation);
  const colour = $derived(severity === 'error' ? 'var(--undetected)' : 'var(--aborted)');
  let shown = $state(6);
</script>

<article class="stack" style:border-color={colour}>
  <h3 class="row">
    {#if severity === 'error'}<CircleAlert size={15} color={colour} />{:else}<TriangleAlert
        size={15}
        color={colour}
      />{/if}
    {rule === 'sdc' ? 'SDC' : capitalised(rule.replace(/(?<!^non)-(?!up)/g, ' '))}
    <span class="muted">{severity}</span>
  </h3>
  <div class="wrap"><Prose text={capitalised(message)} /> <PlaceLink place={violation} /></div>
  <dl class="facts">
    <dt>Cost</dt>
    <dd><Prose text={cost} /></dd>
    <dt>Remedy</dt>
    <dd><Prose text={remedy} /></dd>
    {#if instances.length > 0}
      <dt>Where</dt>
      <dd>
        <code>{instances.slice(0, shown).join(', ')}</code>
        {#if instances.length > shown}
          <button class="link" onclick={() => (shown += 200)}>and {count(instances.length - shown)} more</button>
        {/if}
      </dd>
    {/if}
  </dl>
</article>

<style>
  article {
    gap: 4px;
    padding-left: 12px;
    border-left: 3px solid;
  }
  h3 span {
    font-weight: 400;
  }
  dl {
    align-items: baseline;
    row-gap: 2px;
  }
</style>
