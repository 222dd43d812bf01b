Private Sub Workbook_BeforeClose(Cancel As Boolean)
    JcapWatch.AbandonRun
End Sub

Private Sub Workbook_AfterSave(ByVal Success As Boolean)
    JcapWatch.RenewTimer
End Sub

Private Sub Workbook_Activate()
    JcapWatch.RenewTimer
End Sub
