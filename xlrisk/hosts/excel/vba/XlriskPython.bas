Attribute VB_Name = "XlriskPython"
' Starting Python. These two stand in for xlwings' own, which ask the active workbook and its folder.
Option Explicit
Option Private Module

Public Function GetConfig(ByVal configKey As String, Optional ByVal fallback As String = "") As Variant
    If configKey = "INTERPRETER_WIN" Then
        GetConfig = PythonPath()
    Else
        GetConfig = fallback
    End If
End Function

' xlwings keeps one Python for each distinct command, so a constant command means one for all workbooks.
' Excel's current folder is often a workbook's. -E and -P keep it off the import path, and naming Python
' in full, without cmd.exe, keeps Windows from looking there for a program.
Public Function XLPyCommand() As String
    XLPyCommand = """" & PythonPath() & """ -E -P -m xlrisk.hosts.excel.server $(CLSID)"
End Function

Public Function AskPython(ByVal request As String, ByVal details As Variant) As Variant
    AskPython = XLPy.CallUDF("xlrisk.hosts.excel.bridge", request, details)
End Function
