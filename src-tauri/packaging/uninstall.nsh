; Tauri's uninstaller deletes the folder named after the app's identifier, which is not the one we use.
!macro NSIS_HOOK_POSTUNINSTALL
  ${If} $UpdateMode <> 1
    DeleteRegKey HKCU "Software\Classes\AppUserModelId\${BUNDLEID}"
    DeleteRegKey HKCU "Software\Classes\AppUserModelId\${BUNDLEID}.demo"
    ${If} $DeleteAppDataCheckboxState = 1
      DeleteRegKey HKCU "Software\${BUNDLEID}"
      SetShellVarContext current
      RMDir /r "$LOCALAPPDATA\follow-sync"
    ${EndIf}
  ${EndIf}
!macroend
