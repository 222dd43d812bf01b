Attribute VB_Name = "JcapLink"
' Starts Python for a click: directly on Windows, and through the xlwings add-in on Mac.
' The add-in is called by name, so this compiles without it.
Option Explicit
Option Private Module

Private Const ADDIN_FILE As String = "xlwings.xlam"
Private Const DIAGNOSIS As String = " Run Install JCAP again for the cause and the cure."

Private running As Boolean

Public Sub RunAction(ByVal action As String)
    Dim problem As String
    If running Or IsWatching() Then
        RenewTimer
        Tell "JCAP is still working on the last click. The status bar shows its progress, " & _
            "and Stop ends it early.", vbInformation
        Exit Sub
    End If
    BeginRun
    problem = SendAction(action)
    If problem = "" Then
        WatchRun
    Else
        AbandonRun
        Tell problem, vbExclamation
    End If
End Sub

' Gives what went wrong, or an empty text.
Public Function SendAction(ByVal action As String) As String
    running = True
    SendAction = TryAction(action)
    running = False
End Function

Private Function TryAction(ByVal action As String) As String
    Dim problem As String
    On Error GoTo failed
    If action Like "*[!a-z_]*" Then
        problem = "JCAP has no such action."
    ElseIf InLibreOffice() Then
        problem = RunInLibreOffice(action)
    Else
        ' The add-in reads the active workbook's settings, and xlwings finds Excel by the active window.
        ThisWorkbook.Activate
        If OnMac() Then problem = AddinProblem()
        If problem = "" Then problem = PythonProblem()
        If problem = "" Then
            ' On Windows this is for the worksheet functions, which cannot change a cell.
            If Not ConfigIsIntact() Then RestoreConfig
            problem = RunInExcel(action)
        End If
    End If
    TryAction = problem
    Exit Function
failed:
    TryAction = "JCAP could not start: " & Err.Description & vbLf & vbLf & _
        "If the workbook is protected, unprotect it on the Review tab. " & _
        "Otherwise run Install JCAP again."
End Function

Private Function RunInExcel(ByVal action As String) As String
    Dim calculationMode As Long, problem As String
    calculationMode = Application.Calculation
    On Error Resume Next
    ' Esc cannot stop Python, only the clean-up below. Excel resets this when the macro ends.
    Application.EnableCancelKey = xlDisabled
    Application.StatusBar = "JCAP: starting"

    Err.Clear
    If OnMac() Then
        ' It returns at once, and Python then takes over the status bar, if it starts.
        Application.Run ADDIN_FILE & "!RunPython", PythonCommand(action)
    Else
        problem = RunOnWindows(action)
    End If
    If Err.Number <> 0 Then problem = "Python could not be started: " & Err.Description & DIAGNOSIS
    If Application.Calculation <> calculationMode Then Application.Calculation = calculationMode
    Application.ScreenUpdating = True
    Application.StatusBar = False
    On Error GoTo 0
    RunInExcel = problem
End Function

' Waits for Python, and gives what it wrote to stderr if it failed. No shell reads the command line.
Private Function RunOnWindows(ByVal action As String) As String
    Dim errorFile As String, commandLine As String, exitCode As Long, errors As String
    errorFile = TemporaryFileName()
    ' Names go through the environment, as Run would expand a % sign in them.
    WindowsShell().Environment("Process").Item("JCAP_ERRORS") = errorFile
    WindowsShell().Environment("Process").Item("JCAP_WORKBOOK") = ThisWorkbook.Name
    ' -P: nothing is imported from Excel's current folder. The arguments are those of xlwings' Book.caller.
    commandLine = """" & InterpreterPath() & """ -P -c ""import os, sys; " & _
        "sys.stderr = open(os.environ['JCAP_ERRORS'], 'w', encoding='utf-16'); " & _
        "sys.argv.append('--wb=' + os.environ['JCAP_WORKBOOK']); " & _
        PythonCommand(action) & """ --from_xl=1 --hwnd=" & Application.Hwnd

    On Error GoTo forbidden
    exitCode = WindowsShell().Run(commandLine, vbHide, True)
    errors = ReadAndDelete(errorFile)
    If exitCode <> 0 And Len(errors) > 1 Then
        RunOnWindows = Right$(errors, 900)
    ElseIf exitCode <> 0 Then
        RunOnWindows = "Python stopped before JCAP had finished." & DIAGNOSIS
    End If
    Err.Clear
    Exit Function
forbidden:
    RunOnWindows = "Excel may not start programs on this computer (" & Err.Description & "). " & _
        "A company policy is the usual cause. Run Install JCAP again, which names the rule, " & _
        "and ask IT for an exception."
    Err.Clear
End Function

' What a click has Python run. It goes inside double quotes, and on Mac through a shell.
Private Function PythonCommand(ByVal action As String) As String
    PythonCommand = "import sys, importlib.util; importlib.util.find_spec('jcap_xl') or " & _
        "sys.exit('JCAP is no longer installed in this Python. Run Install JCAP again.'); " & _
        "sys.argv.append('--jcap-run=" & RunNumber() & "'); " & _
        "import jcap_xl.macros; jcap_xl.macros.run('" & action & "')"
End Function

' LibreOffice has no add-in. The tests name a program that stands in for it.
Private Function RunInLibreOffice(ByVal action As String) As String
    Dim runner As String
    runner = Environ("JCAP_LIBREOFFICE_RUNNER")
    If runner = "" Then
        RunInLibreOffice = "The buttons need Excel. Without it, save the workbook and run ""jcap solve"" on it."
    Else
        Shell """" & runner & """ """ & PythonCommand(action) & """", vbHide
    End If
End Function

' Why Python cannot work on this workbook, or an empty text.
Public Function PythonProblem() As String
    If Not IsFile(InterpreterPath()) Then
        PythonProblem = "JCAP cannot find its Python on this computer. Run Install JCAP again, then restart Excel."
    ElseIf InStr(ThisWorkbook.Name, "=") > 0 Then
        ' xlwings would look for the part of the name before this sign.
        PythonProblem = "xlwings cannot find a workbook with = in its name. Save it under another name."
    End If
End Function

' Why the add-in must not be called, or an empty text.
' It puts the workbook's path on a command line, and runs sheets named *.py as code.
Public Function AddinProblem() As String
    Dim unsafe As String, i As Long, sheet As Object
    If Not AddinIsLoaded() Then
        AddinProblem = "JCAP needs the xlwings add-in, which Excel has not loaded. " & _
            "You can read the results without it. Otherwise double-click Install JCAP, then restart Excel."
        Exit Function
    End If
    unsafe = IIf(OnMac(), """$`|\", "^")
    For i = 1 To Len(unsafe)
        If InStr(ThisWorkbook.FullName, Mid$(unsafe, i, 1)) > 0 Then
            AddinProblem = "The name of this workbook or of its folder has a " & Mid$(unsafe, i, 1) & _
                " sign, which the xlwings add-in cannot pass to Python. Save it under another name."
        End If
    Next i
    For Each sheet In ThisWorkbook.Worksheets
        If Right$(sheet.Name, 3) = ".py" Then
            AddinProblem = "The xlwings add-in would take the sheet """ & sheet.Name & """ for code. Rename the sheet."
        End If
    Next sheet
End Function

Private Function AddinIsLoaded() As Boolean
    On Error Resume Next
    AddinIsLoaded = (Application.Workbooks(ADDIN_FILE).Name <> "")
End Function

Private Function InterpreterPath() As String
    Dim recorded As String
    If OnMac() Then
        InterpreterPath = HomeFolder() & "/jcap-python"
    Else
        ' Excel may have inherited its environment from before JCAP was installed.
        recorded = WindowsShell().Environment("User").Item("JCAP_PYTHON")
        If recorded <> "" Then WindowsShell().Environment("Process").Item("JCAP_PYTHON") = recorded
        InterpreterPath = WindowsShell().ExpandEnvironmentStrings("%JCAP_PYTHON%")
    End If
End Function

Public Function OnWindows() As Boolean
    OnWindows = Not (OnMac() Or InLibreOffice())
End Function

Public Function OnMac() As Boolean
    OnMac = (InStr(Application.OperatingSystem, "Mac") > 0)
End Function

' LibreOffice calls itself Excel 11, which is older than any Excel that opens this file.
Public Function InLibreOffice() As Boolean
    InLibreOffice = (Val(Application.Version) < 12)
End Function

Public Sub Tell(ByVal message As String, ByVal icon As Long)
    MsgBox message, icon, "JCAP"
End Sub
