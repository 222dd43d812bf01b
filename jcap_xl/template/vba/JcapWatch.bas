Attribute VB_Name = "JcapWatch"
' Watches a run in the background, through the files of jcap_xl/excel/run_folder.py.
' It changes no cell, so the analyst keeps Undo.
Option Explicit
Option Private Module

' Polls are a second apart. After so many with the state unchanged, Python checks that the worker is alive,
' and then the run is given up. Polls are counted, not seconds, so that a laptop may sleep.
Private Const POLLS_BEFORE_ASKING As Long = 5
Private Const POLLS_BEFORE_GIVING_UP As Long = 120

Private number As String, lastLine As String, unchangedPolls As Long
Private dueAt As Variant, dueMacro As String

Public Function RunNumber() As String
    RunNumber = number
End Function

' It names the workbook, as another may be running too.
Public Function RunProgress() As String
    RunProgress = Left$("JCAP: " & Trim$(Part(lastLine, 2)) & "  (" & ThisWorkbook.Name & ")", 250)
End Function

' With no number, as when there is no home folder, Python keeps Excel waiting to the end.
Public Sub BeginRun()
    ' On Mac the last click's Python may still be starting. It then turns this click away.
    If number <> "" Then Exit Sub
    Randomize
    If IsFolder(HomeFolder()) Then number = CLng(Date) & CLng(Timer * 100) & CLng(Rnd * 1000000)
End Sub

Public Function IsWatching() As Boolean
    Dim state As String
    If number = "" Then Exit Function
    state = Part(FirstLine(RunFile("state")), 0)
    If state = "done" Then StopWatching
    IsWatching = (state <> "done" And (state <> "" Or lastLine <> ""))
End Function

Public Sub WatchRun()
    If number = "" Then Exit Sub
    If Part(FirstLine(RunFile("state")), 0) = "done" Then
        StopWatching
    ElseIf IsFolder(RunFolder()) Or OnMac() Or InLibreOffice() Then
        SetTimer
    Else
        ' On Windows Python has ended by now, and it started no worker.
        StopWatching
    End If
End Sub

' The timer's macro. It must set the timer again whatever fails, or the results would never be written.
Public Sub PollRun()
    dueMacro = ""
    If number = "" Then Exit Sub
    On Error Resume Next
    If WorkbookIsInFront() Then FollowState
    WatchRun
End Sub

' Not so while a Protected View window is, and most calls to Excel then fail.
Private Function WorkbookIsInFront() As Boolean
    On Error Resume Next
    WorkbookIsInFront = Not (ActiveWorkbook Is Nothing)
End Function

Private Sub FollowState()
    Dim stateLine As String, problem As String
    stateLine = FirstLine(RunFile("state"))
    If Part(stateLine, 0) = "done" Then
        Exit Sub
    ElseIf stateLine <> "" And stateLine <> lastLine Then
        lastLine = stateLine
        unchangedPolls = 0
        If Part(stateLine, 0) = "away" Then Application.StatusBar = RunProgress()
        If Part(stateLine, 0) = "ready" Then problem = Attend()
    Else
        unchangedPolls = unchangedPolls + 1
        If unchangedPolls = POLLS_BEFORE_ASKING And lastLine <> "" Then problem = Attend()
    End If
    If problem <> "" Or unchangedPolls >= POLLS_BEFORE_GIVING_UP Then AbandonRun
    If problem <> "" Then Tell problem & vbLf & vbLf & "Any plan is kept for the next click.", vbExclamation
End Sub

' Gives the worker its turn with Excel. That brings this workbook to the front, so the analyst's is put back.
Private Function Attend() As String
    Dim inFront As Object
    Set inFront = ActiveWorkbook
    Attend = SendAction("attend")
    On Error Resume Next
    inFront.Activate
End Function

Public Sub StopRun()
    CreateEmptyFile RunFile("stop")
    SetTimer
End Sub

' The worker then stops, and keeps its plan for the next click.
Public Sub AbandonRun()
    If number = "" Then Exit Sub
    CreateEmptyFile RunFile("closed")
    StopWatching
End Sub

' Save As changes the name by which the timer knows the workbook, and Protected View can lose the timer.
Public Sub RenewTimer()
    If dueMacro <> "" Then SetTimer
End Sub

Private Sub StopWatching()
    CancelTimer
    On Error Resume Next
    If lastLine <> "" Then Application.StatusBar = False
    number = ""
    lastLine = ""
    unchangedPolls = 0
End Sub

' With no latest time, Excel holds it back while a cell is being edited.
Private Sub SetTimer()
    CancelTimer
    dueAt = Now + TimeSerial(0, 0, 1)
    dueMacro = "JcapWatch.PollRun"
    If Not InLibreOffice() Then dueMacro = "'" & Replace(ThisWorkbook.Name, "'", "''") & "'!" & dueMacro
    ' If Excel refuses, RenewTimer tries again when the workbook is next activated.
    On Error Resume Next
    Application.OnTime dueAt, dueMacro
End Sub

' A timer that is left would reopen the workbook.
Private Sub CancelTimer()
    If dueMacro = "" Then Exit Sub
    On Error Resume Next
    Application.OnTime dueAt, dueMacro, , False
    dueMacro = ""
End Sub

Private Function Part(ByVal stateLine As String, ByVal index As Long) As String
    Dim parts As Variant
    parts = Split(stateLine & "||", "|")
    Part = parts(index)
End Function

Private Function RunFile(ByVal fileName As String) As String
    RunFile = RunFolder() & Slash() & fileName
End Function

Private Function RunFolder() As String
    RunFolder = HomeFolder() & Slash() & ".jcap-runs" & Slash() & number
End Function

Private Function Slash() As String
    Slash = IIf(OnWindows(), "\", "/")
End Function
