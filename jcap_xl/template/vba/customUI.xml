<?xml version="1.0" encoding="UTF-8" standalone="yes"?>
<customUI xmlns="http://schemas.microsoft.com/office/2006/01/customui">
  <ribbon>
    <tabs>
      <tab id="jcapTab" label="JCAP" keytip="J">
        <group id="jcapPlan" label="Plan">
          <button id="jcapCheck" tag="check" label="Check inputs" imageMso="DataValidation" onAction="JcapRibbon"
            screentip="Check inputs" supertip="List every fault and warning, with a link to its cell."/>
          <button id="jcapBaseline" tag="baseline" label="Baseline" imageMso="CalculateNow" onAction="JcapRibbon"
            screentip="Baseline" supertip="Cost the week as it was sailed, set it beside the actuals, and bridge from it to the plan."/>
          <button id="jcapSolve" tag="solve" label="Solve" size="large" imageMso="MacroPlay" onAction="JcapRibbon"
            screentip="Solve" supertip="Find the most profitable ships, weekdays and routing for the inputs."/>
          <button id="jcapStop" tag="stop" label="Stop" size="large" imageMso="MacroRecorderStop" onAction="JcapRibbon"
            screentip="Stop" supertip="End a long run early, and keep the best plan so far."/>
          <button id="jcapSweep" tag="sweep" label="Sweep &#961;" imageMso="ChartTypeLineInsertGallery" onAction="JcapRibbon"
            screentip="Sweep &#961;" supertip="Solve at each confidence level in the settings, and show where the decisions change."/>
          <button id="jcapClear" tag="clear" label="Clear results" imageMso="Clear" onAction="JcapRibbon"
            screentip="Clear results" supertip="Empty the result sheets. Inputs and saved scenarios stay."/>
          <button id="jcapMoreInputs" tag="more_inputs" label="More inputs" imageMso="SheetInsert" onAction="JcapRibbon"
            screentip="More inputs" supertip="Show the sheets and columns for kinds of cargo, weights, shared services, slot deals, feeders, a fleet list and routing rules."/>
          <button id="jcapHelp" tag="help" label="Help" imageMso="Help" onAction="JcapRibbon"
            screentip="Help" supertip="What each button does, and what to do if one does not work."/>
        </group>
        <group id="jcapExplore" label="Explore">
          <button id="jcapRisk" tag="risk" label="Risk" imageMso="ChartTypeColumnInsertGallery" onAction="JcapRibbon"
            screentip="Risk" supertip="Try the plan, or each plan of the sweep, against simulated weeks of spot demand."/>
          <button id="jcapPrices" tag="prices" label="Prices" imageMso="AccountingFormat" onAction="JcapRibbon"
            screentip="Prices" supertip="The value of a slot and of an empty box, and the lowest spot rate worth accepting."/>
          <separator id="jcapScenarios"/>
          <button id="jcapSaveScenario" tag="save_scenario" label="Save scenario" imageMso="FileSave" onAction="JcapRibbon"
            screentip="Save scenario" supertip="Keep the last plan and its inputs in this workbook, under a name."/>
          <button id="jcapCompare" tag="compare" label="Compare" imageMso="WindowSideBySide" onAction="JcapRibbon"
            screentip="Compare" supertip="Set a plan beside a saved scenario or another analyst's workbook."/>
        </group>
        <group id="jcapMarket" label="Proposals">
          <button id="jcapImprove" tag="improve" label="Improve" imageMso="GoalSeek" onAction="JcapRibbon"
            screentip="Improve the network" supertip="Propose the few changes to the rotations that earn the most. The inputs stay as they are."/>
          <button id="jcapSetups" tag="setups" label="Set-ups" imageMso="ChartTypeXYScatterInsertGallery" onAction="JcapRibbon"
            screentip="Which set-up?" supertip="Search for ships and weekdays on simulated weeks, from the best on average to the best in bad weeks."/>
          <separator id="jcapAdopting"/>
          <button id="jcapAdopt" tag="adopt" label="Adopt" imageMso="AcceptInvitation" onAction="JcapRibbon"
            screentip="Adopt a proposal" supertip="Put some or all of Improve's changes, or one of the listed set-ups, into the inputs."/>
          <button id="jcapUndoAdopt" tag="undo_adopt" label="Undo adopt" imageMso="Undo" onAction="JcapRibbon"
            screentip="Undo adopt" supertip="Put back the cells that Adopt replaced."/>
        </group>
        <group id="jcapFiles" label="Files">
          <button id="jcapImport" tag="import" label="Import" imageMso="ImportTextFile" onAction="JcapRibbon"
            screentip="Import" supertip="Fill the input sheets from your bookings, weekly totals or proforma schedule."/>
          <button id="jcapUndoImport" tag="undo_import" label="Undo import" imageMso="Undo" onAction="JcapRibbon"
            screentip="Undo import" supertip="Bring back what the last import replaced."/>
          <button id="jcapConvert" tag="convert" label="Convert to Cargo" imageMso="TableInsert" onAction="JcapRibbon"
            screentip="Convert to Cargo" supertip="Move the lanes from the paper's three demand sheets to one sheet, in weekly figures. It first says what would not carry over."/>
          <button id="jcapUndoConvert" tag="undo_convert" label="Undo convert" imageMso="Undo" onAction="JcapRibbon"
            screentip="Undo convert" supertip="Put the lanes back on the paper's sheets."/>
          <button id="jcapUpgrade" tag="upgrade" label="Upgrade" imageMso="UpgradeWorkbook" onAction="JcapRibbon"
            screentip="Upgrade a workbook" supertip="Pick an older JCAP workbook, and get a copy beside it with today's sheets, columns and buttons."/>
        </group>
      </tab>
    </tabs>
  </ribbon>
</customUI>
