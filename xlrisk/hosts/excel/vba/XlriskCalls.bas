Attribute VB_Name = "XlriskCalls"
' Carrying a worksheet function's arguments to Python, and its answer back.
Option Explicit
Option Private Module

Private Const SECONDS_BETWEEN_TRIES As Double = 5
Private lastFailure As String
Private failedAt As Double

Public Function CallXlrisk(ByVal functionName As String, ByVal given As Variant) As Variant
    Dim details() As Variant, position As Long, extent As String, origin As Range

    ' Without this pause, every cell of a sheet would wait for a Python that cannot start.
    If lastFailure <> "" And Abs(Timer - failedAt) < SECONDS_BETWEEN_TRIES Then GoTo unavailable
    On Error GoTo failed
    ReDim details(0 To 2 * UBound(given) + 4)
    details(0) = functionName
    details(1) = ""
    details(2) = False
    If TypeName(Application.Caller) = "Range" Then
        Set origin = Application.Caller
        details(1) = AddressOfCell(origin)
        details(2) = origin.Worksheet.Parent.Date1904
    End If
    For position = 0 To UBound(given)
        extent = ""
        If IsObject(given(position)) Then
            details(2 * position + 3) = ClippedValues(given(position), extent)
        Else
            details(2 * position + 3) = given(position)
        End If
        details(2 * position + 4) = extent
    Next position
    CallXlrisk = WithErrorValues(AskPython("calculate", details))
    lastFailure = ""
    Exit Function

failed:
    lastFailure = FailureAdvice(Err.Description)
    failedAt = Timer
unavailable:
    If functionName = "RISK_WHY" Then
        CallXlrisk = Left$(lastFailure, 255)
    Else
        CallXlrisk = CVErr(xlErrValue)
    End If
End Function

Public Function FailureAdvice(ByVal cause As String) As String
    FailureAdvice = "xlrisk could not reach Python. Run ""xlrisk doctor"" in a terminal. " & cause
End Function

Public Sub ForgetFailure()
    lastFailure = ""
End Sub

Public Function AddressOfCell(ByVal target As Range) As String
    AddressOfCell = "[" & target.Worksheet.Parent.Name & "]" & target.Worksheet.Name & "!" & _
        target.Cells(1, 1).Address(False, False)
End Function

' Value2 keeps every digit of a currency cell. Only the bottom and the right are clipped, so that rows keep
' their numbers. The extent is "areas rows columns filled spanned": Python refuses what is past its limits.
Public Function ClippedValues(ByVal source As Range, ByRef extent As String) As Variant
    Dim used As Range, kept As Range, height As Long, breadth As Long, filled As Double

    Set used = source.Worksheet.UsedRange
    filled = Application.WorksheetFunction.CountA(source)
    height = Clamped(used.Row + used.Rows.Count - source.Row, source.Rows.Count)
    breadth = Clamped(used.Column + used.Columns.Count - source.Column, source.Columns.Count)
    Set kept = source.Cells(1, 1).Resize(height, breadth)
    ' In the middle of a recalculation the used range may lag behind a spill that has just grown.
    If Application.WorksheetFunction.CountA(kept) < filled Then Set kept = source
    extent = source.Areas.Count & " " & source.Rows.Count & " " & source.Columns.Count & " " & _
        Format$(filled, "0") & " " & Format$(kept.CountLarge, "0")
    If filled <= MAX_FILLED_CELLS And kept.CountLarge <= MAX_SPANNED_CELLS Then ClippedValues = kept.Value2
End Function

Private Function Clamped(ByVal size As Long, ByVal most As Long) As Long
    Clamped = size
    If Clamped > most Then Clamped = most
    If Clamped < 1 Then Clamped = 1
End Function

' xlwings returns one cell as a value, one row as a list, and anything else as a table.
Private Function WithErrorValues(ByVal answer As Variant) As Variant
    Dim down As Long, across As Long

    If Not IsArray(answer) Then
        answer = AsCell(answer)
    ElseIf IsTable(answer) Then
        For down = LBound(answer, 1) To UBound(answer, 1)
            For across = LBound(answer, 2) To UBound(answer, 2)
                answer(down, across) = AsCell(answer(down, across))
            Next across
        Next down
    Else
        For across = LBound(answer) To UBound(answer)
            answer(across) = AsCell(answer(across))
        Next across
    End If
    WithErrorValues = answer
End Function

Private Function AsCell(ByVal entry As Variant) As Variant
    AsCell = entry
    If VarType(entry) <> vbString Then Exit Function
    If entry = "#VALUE!" Then AsCell = CVErr(xlErrValue)
    If entry = "#NUM!" Then AsCell = CVErr(xlErrNum)
End Function

Public Function IsTable(ByRef items As Variant) As Boolean
    On Error Resume Next
    IsTable = UBound(items, 2) >= LBound(items, 2)
End Function
