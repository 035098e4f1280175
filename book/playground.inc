<div id="playground">
  <noscript><p>The playground needs JavaScript.</p></noscript>
  <div>
    <div class="playground-controls">
      <p data-part="status" role="status"></p>
      <div class="playground-actions">
        <button type="button" data-action="everything">Score each once</button>
        <button type="button" data-action="choose" aria-pressed="false">Pick the winner</button>
        <button type="button" data-action="restart">New contest</button>
      </div>
    </div>
    <div class="playground-heading" aria-hidden="true"><span>Photograph</span><span>Quality</span><span>P(best)</span></div>
    <div data-part="photographs" role="group" aria-label="The photographs"></div>
    <div data-part="outcome" tabindex="-1"></div>
  </div>
  <fieldset>
    <legend>Settings</legend>
    <label>Noise of a score <span class="value" aria-hidden="true"></span><input name="noise" type="range" min="0.2" max="3" step="0.1" value="1" autocomplete="off"></label>
    <label>Spread of the workers' biases <span class="value" aria-hidden="true"></span><input name="bias" type="range" min="0" max="3" step="0.1" value="1" autocomplete="off"></label>
    <label>Budget, in scores <span class="value" aria-hidden="true"></span><input name="budget" type="range" min="12" max="120" step="12" value="48" autocomplete="off"></label>
    <label>GKA's threshold <span class="value" aria-hidden="true"></span><input name="threshold" type="range" min="0" max="8" step="1" value="3" autocomplete="off"></label>
    <p>The qualities have a spread of 1.5. Changing the noise, the bias or the budget starts a new contest.</p>
  </fieldset>
  <div class="playground-actions"><button type="button" data-action="many">Run a thousand contests</button></div>
  <div data-part="chart" aria-live="polite"></div>
</div>
