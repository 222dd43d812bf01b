Attribute VB_Name = "JcapFiles"
' All that the workbook does with files. A failure is an empty answer, never an error.
' On Windows, VBA's own file statements and Environ know only the letters of the system's code page,
' and a user's folder may be named in others. Mac has nothing but those statements.
Option Explicit
Option Private Module

Private Const FOR_READING As Long = 1
Private Const AS_UTF16 As Long = -1

Public Function IsFolder(ByVal folderName As String) As Boolean
    On Error Resume Next
    If OnWindows() Then
        IsFolder = WindowsFiles().FolderExists(folderName)
    Else
        IsFolder = ((GetAttr(folderName) And vbDirectory) <> 0)
    End If
End Function

Public Function IsFile(ByVal fileName As String) As Boolean
    On Error Resume Next
    If OnWindows() Then
        IsFile = WindowsFiles().FileExists(fileName)
    Else
        IsFile = ((GetAttr(fileName) And vbDirectory) = 0)
    End If
End Function

Public Function FirstLine(ByVal fileName As String) As String
    Dim stream As Object, handle As Long, found As String
    On Error GoTo failed
    If OnWindows() Then
        Set stream = WindowsFiles().OpenTextFile(fileName, FOR_READING)
        found = stream.ReadLine()
        stream.Close
    Else
        handle = FreeFile
        Open fileName For Input Access Read Shared As #handle
        On Error Resume Next
        Line Input #handle, found
        Close #handle
    End If
    FirstLine = found
failed:
End Function

Public Sub CreateEmptyFile(ByVal fileName As String)
    Dim stream As Object, handle As Long
    On Error GoTo failed
    If OnWindows() Then
        Set stream = WindowsFiles().CreateTextFile(fileName)
        stream.Close
    Else
        handle = FreeFile
        Open fileName For Output As #handle
        Close #handle
    End If
failed:
End Sub

' Inside Excel for Mac, HOME is its sandbox.
Public Function HomeFolder() As String
    On Error Resume Next
    If OnWindows() Then
        HomeFolder = WindowsShell().ExpandEnvironmentStrings("%USERPROFILE%")
    Else
        HomeFolder = Environ("HOME")
    End If
End Function

' Windows only. The file is not created.
Public Function TemporaryFileName() As String
    TemporaryFileName = WindowsShell().ExpandEnvironmentStrings("%TEMP%") & "\jcap-" & WindowsFiles().GetTempName()
End Function

' Windows only. The file is UTF-16.
Public Function ReadAndDelete(ByVal fileName As String) As String
    Dim stream As Object
    On Error Resume Next
    Set stream = WindowsFiles().OpenTextFile(fileName, FOR_READING, False, AS_UTF16)
    ReadAndDelete = stream.ReadAll()
    stream.Close
    WindowsFiles().DeleteFile fileName
End Function

Public Function WindowsShell() As Object
    Set WindowsShell = CreateObject("WScript.Shell")
End Function

Private Function WindowsFiles() As Object
    Set WindowsFiles = CreateObject("Scripting.FileSystemObject")
End Function
