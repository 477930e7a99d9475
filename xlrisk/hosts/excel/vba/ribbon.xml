<customUI xmlns="http://schemas.microsoft.com/office/2006/01/customui">
  <ribbon>
    <tabs>
      <tab id="xlriskTab" label="xlrisk">
        <group id="xlriskHelpGroup" label="Help">
          <button id="xlriskHelp" label="Function help" size="large" imageMso="FunctionWizard"
                  onAction="XlriskRibbon.OnHelp" screentip="Every function, with its arguments"/>
          <button id="xlriskWhy" label="Why this error?" size="large" imageMso="ErrorChecking"
                  onAction="XlriskRibbon.OnWhy" screentip="Why the selected cell failed, and what to do"/>
        </group>
        <group id="xlriskAddinGroup" label="Add-in">
          <button id="xlriskSelfTest" label="Self-test" size="large" imageMso="AcceptInvitation"
                  onAction="XlriskRibbon.OnSelfTest" screentip="Check that every function calculates in this Excel"/>
          <button id="xlriskRestart" label="Restart" size="large" imageMso="Refresh"
                  onAction="XlriskRibbon.OnRestart" screentip="Restart Python and recalculate"/>
          <button id="xlriskReconnect" label="Reconnect" size="large" imageMso="EditLinks"
                  onAction="XlriskRibbon.OnReconnect" screentip="Point this workbook's formulas at this add-in"/>
        </group>
      </tab>
    </tabs>
  </ribbon>
</customUI>
