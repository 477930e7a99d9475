Attribute VB_Name = "XlriskRibbon"
' The ribbon's buttons.
Option Explicit
Option Private Module

Public Sub OnHelp(control As IRibbonControl)
    OpenBuilt "function-help"
End Sub

Public Sub OnSelfTest(control As IRibbonControl)
    OpenBuilt "self-test"
End Sub

Public Sub OnTemplate(control As IRibbonControl)
    OpenBuilt control.Tag
End Sub

Public Sub OnWhy(control As IRibbonControl)
    If ActiveCell Is Nothing Then Exit Sub
    MsgBox WhyCellFailed(ActiveCell), vbInformation, "xlrisk"
End Sub

Public Sub OnReconnect(control As IRibbonControl)
    If Not ActiveWorkbook Is Nothing Then RebindAndReport ActiveWorkbook
End Sub

Public Sub OnRestart(control As IRibbonControl)
    On Error GoTo unavailable
    ForgetFailure
    KillPy
    Application.CalculateFull
    Exit Sub
unavailable:
    MsgBox FailureAdvice(Err.Description), vbExclamation, "xlrisk"
End Sub

' The cell is calculated afresh, so the reason is its present one however long ago it failed.
Public Function WhyCellFailed(ByVal target As Object) As String
    On Error Resume Next
    If target.HasSpill Then Set target = target.SpillParent
    If target.HasArray Then Set target = target.CurrentArray
    On Error GoTo unavailable
    ForgetFailure
    AskPython "forget", Array(AddressOfCell(target))
    target.Calculate
    WhyCellFailed = AskPython("explain", Array(AddressOfCell(target)))
    Exit Function
unavailable:
    WhyCellFailed = FailureAdvice(Err.Description)
End Function

Private Sub OpenBuilt(ByVal workbookName As String)
    On Error GoTo unavailable
    Application.Workbooks.Open AskPython("build", Array(workbookName))
    Exit Sub
unavailable:
    MsgBox FailureAdvice(Err.Description), vbExclamation, "xlrisk"
End Sub
