Attribute VB_Name = "JcapFunctions"
' The worksheet functions of jcap_xl/udfs.py. Each makes the call that xlwings' Import Functions would write.
Option Explicit

' Kept, because the add-in would take the interpreter from whichever workbook is active.
Private python As Object

Public Function JcapSpotLimit(mean, deviation, confidence, Optional distribution)
Attribute JcapSpotLimit.VB_Description = "The most spot TEU that turn up with the given confidence, for a day's mean and standard deviation. The distribution is normal (the default), lognormal or poisson."
    JcapSpotLimit = CallPython("JcapSpotLimit", Array(mean, deviation, confidence, distribution))
End Function

Public Function JcapWaitingDays(ready_day, departure_day)
Attribute JcapWaitingDays.VB_Description = "Days that a box ready on one weekday waits for a ship leaving on another: 1 to 7. Give weekdays by name, such as Mon."
    JcapWaitingDays = CallPython("JcapWaitingDays", Array(ready_day, departure_day))
End Function

Public Function JcapLanePaths(origin, destination, collection_day, choices, settings, ports, services, calls, contract_demand, spot_demand, freight_rates, costs, ship_types, Optional spot_history, Optional distances, Optional slot_deals, Optional feeders, Optional fleet, Optional cargo, Optional box_types)
Attribute JcapLanePaths.VB_Description = "A lane's paths, cheapest first, with transit days and cost a TEU. Choices has a row for each service: its name, departure day and ship type. Then give the columns of each input sheet, such as Ports!A:Z."
    JcapLanePaths = CallPython("JcapLanePaths", Array(origin, destination, collection_day, choices, settings, ports, services, calls, contract_demand, spot_demand, freight_rates, costs, ship_types, spot_history, distances, slot_deals, feeders, fleet, cargo, box_types))
End Function

Public Function JcapProfit(choices, settings, ports, services, calls, contract_demand, spot_demand, freight_rates, costs, ship_types, Optional spot_history, Optional distances, Optional slot_deals, Optional feeders, Optional fleet, Optional cargo, Optional box_types)
Attribute JcapProfit.VB_Description = "The week's profit with the best routing for the given choices, which has a row for each service: its name, departure day and ship type. Then give the columns of each input sheet, such as Ports!A:Z."
    JcapProfit = CallPython("JcapProfit", Array(choices, settings, ports, services, calls, contract_demand, spot_demand, freight_rates, costs, ship_types, spot_history, distances, slot_deals, feeders, fleet, cargo, box_types))
End Function

Private Function CallPython(ByVal functionName As String, ByVal arguments As Variant) As Variant
    Dim problem As String
    On Error GoTo failed
    If python Is Nothing Then
        problem = ConnectionProblem()
        If problem <> "" Then
            CallPython = problem
            Exit Function
        End If
        Set python = Application.Run("xlwings.xlam!XLPy")
    End If
    CallPython = python.CallUDF("jcap_xl.udfs", functionName, arguments, ThisWorkbook, Application.Caller)
    Exit Function
failed:
    CallPython = "JCAP: Python did not answer. Press Ctrl+Alt+F9, or run Install JCAP again. " & Left$(Err.Description, 150)
    Set python = Nothing
End Function

Private Function ConnectionProblem() As String
    If InLibreOffice() Or OnMac() Then
        ConnectionProblem = "JCAP's worksheet functions need Excel for Windows."
    ElseIf Not (ActiveWorkbook Is ThisWorkbook) Then
        ConnectionProblem = "JCAP: with this workbook in front, press Ctrl+Alt+F9."
    ElseIf Not ConfigIsIntact() Then
        ConnectionProblem = "JCAP: click Check inputs, then press Ctrl+Alt+F9."
    Else
        ConnectionProblem = AddinProblem()
        If ConnectionProblem = "" Then ConnectionProblem = PythonProblem()
    End If
End Function
