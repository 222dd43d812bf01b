Attribute VB_Name = "JcapButtons"
' What the buttons and the ribbon run, and the two questions that Python may ask.
Option Explicit

Public Sub JcapSolve()
    RunAction "solve"
End Sub

Public Sub JcapBaseline()
    RunAction "baseline"
End Sub

Public Sub JcapSweep()
    RunAction "sweep"
End Sub

Public Sub JcapCheck()
    RunAction "check"
End Sub

Public Sub JcapClear()
    RunAction "clear"
End Sub

Public Sub JcapMoreInputs()
    RunAction "more_inputs"
End Sub

Public Sub JcapRisk()
    RunAction "risk"
End Sub

Public Sub JcapSetups()
    RunAction "setups"
End Sub

Public Sub JcapImprove()
    RunAction "improve"
End Sub

Public Sub JcapAdopt()
    RunAction "adopt"
End Sub

Public Sub JcapUndoAdopt()
    RunAction "undo_adopt"
End Sub

Public Sub JcapPrices()
    RunAction "prices"
End Sub

Public Sub JcapSaveScenario()
    RunAction "save_scenario"
End Sub

Public Sub JcapCompare()
    RunAction "compare"
End Sub

Public Sub JcapImport()
    RunAction "import"
End Sub

Public Sub JcapUndoImport()
    RunAction "undo_import"
End Sub

Public Sub JcapConvert()
    RunAction "convert"
End Sub

Public Sub JcapUndoConvert()
    RunAction "undo_convert"
End Sub

Public Sub JcapUpgrade()
    RunAction "upgrade"
End Sub

Public Sub JcapStop()
    If IsWatching() Then
        StopRun
    Else
        Tell "Nothing is running in this workbook.", vbInformation
    End If
End Sub

' Needs neither Python nor the add-in, as it is what one clicks when they are missing.
Public Sub JcapHelp()
    On Error Resume Next
    ThisWorkbook.Worksheets("Start").Activate
    On Error GoTo 0
    Tell "Edit the input sheets, click Solve, and read the Summary sheet." & vbLf & vbLf & _
        "Stop ends a long run early, and keeps the best plan so far." & vbLf & _
        "Sweep solves at a range of confidence levels." & vbLf & _
        "Check inputs lists every fault, with a link to its cell." & vbLf & _
        "Baseline costs the week as sailed, against the actuals." & vbLf & _
        "Clear results empties the result sheets and keeps the inputs." & vbLf & _
        "More inputs shows the places for partners, feeders and a fleet list." & vbLf & _
        "Risk tries the plan against simulated weeks of spot demand." & vbLf & _
        "Set-ups seeks ships and weekdays for such weeks." & vbLf & _
        "Improve proposes changes to the rotations." & vbLf & _
        "Adopt puts a set-up or such changes into the inputs." & vbLf & _
        "Prices shows what a slot and an empty box are worth." & vbLf & _
        "Save scenario keeps the plan, and Compare sets it beside another." & vbLf & _
        "Import fills the inputs from bookings, weekly totals or a schedule." & vbLf & _
        "Upgrade makes an up-to-date copy of an older workbook." & vbLf & vbLf & _
        "If a button does not work, run Install JCAP again.", vbInformation
End Sub

Public Sub JcapRibbon(ByVal control As Object)
    If control.Tag = "help" Then
        JcapHelp
    ElseIf control.Tag = "stop" Then
        JcapStop
    Else
        RunAction control.Tag
    End If
End Sub

' These give an empty text on Cancel.
Public Function JcapAskText(ByVal prompt As String, ByVal suggestion As String) As String
    JcapAskText = InputBox(prompt, "JCAP", suggestion)
End Function

Public Function JcapAskFile() As String
    Dim picked As Variant
    ' A file filter fails on Mac.
    picked = Application.GetOpenFilename()
    If VarType(picked) = vbString Then JcapAskFile = picked
End Function

' One path a line. The picker of Excel for Mac takes only one file.
Public Function JcapAskFiles() As String
    Dim picked As Variant
    If OnWindows() Then
        picked = Application.GetOpenFilename(, , "Pick all the files to import", , True)
        If IsArray(picked) Then JcapAskFiles = Join(picked, vbLf)
    Else
        JcapAskFiles = JcapAskFile()
    End If
End Function
