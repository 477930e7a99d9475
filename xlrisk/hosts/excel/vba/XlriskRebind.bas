Attribute VB_Name = "XlriskRebind"
' Entering xlrisk's formulas again, so that they call this add-in. Python decides what each becomes.
Option Explicit
Option Private Module

Private knownNames As Variant
Private failures As Long

Public Sub RebindAndReport(ByVal book As Workbook)
    Dim failed As Long

    On Error GoTo unavailable
    failed = RebindWorkbook(book)
    If failed > 0 Then MsgBox failed & " xlrisk formulas in " & book.Name & " could not be reconnected. " & _
        "Unprotect their sheets, then press Reconnect on the xlrisk tab.", vbExclamation, "xlrisk"
    Exit Sub
unavailable:
    MsgBox FailureAdvice(Err.Description), vbExclamation, "xlrisk"
End Sub

' Returns how many formulas could not be entered. A workbook without any is not touched, and starts no Python.
Public Function RebindWorkbook(ByVal book As Workbook) As Long
    Dim changes As Collection, change As Variant, sheet As Worksheet, defined As Name, rebound As String
    Dim wasSaved As Boolean, hadEvents As Boolean, calculationMode As Long

    Set changes = New Collection
    knownNames = Split(FunctionNames(), " ")
    For Each sheet In book.Worksheets
        CollectChanges sheet, changes
    Next sheet
    For Each defined In book.Names
        rebound = Rebinding(defined.RefersTo)
        If rebound <> "" Then changes.Add Array(defined, rebound)
    Next defined
    If changes.Count = 0 Then Exit Function

    wasSaved = book.Saved
    hadEvents = Application.EnableEvents
    calculationMode = Application.Calculation
    Application.EnableEvents = False
    Application.Calculation = xlCalculationManual
    failures = 0
    For Each change In changes
        EnterFormula change(0), change(1)
    Next change
    Application.Calculation = calculationMode
    Application.EnableEvents = hadEvents
    book.Saved = wasSaved
    RebindWorkbook = failures
End Function

Private Sub CollectChanges(ByVal sheet As Worksheet, ByVal changes As Collection)
    Dim found As Range, block As Range, texts As Variant, down As Long, across As Long

    On Error Resume Next
    Set found = sheet.UsedRange.SpecialCells(xlCellTypeFormulas)
    ' That fails when there are no formulas, and on a protected sheet.
    If found Is Nothing And sheet.ProtectContents Then Set found = sheet.UsedRange
    On Error GoTo 0
    If found Is Nothing Then Exit Sub
    For Each block In found.Areas
        texts = FormulasOf(block)
        If IsArray(texts) Then
            For down = 1 To UBound(texts, 1)
                For across = 1 To UBound(texts, 2)
                    If MentionsXlrisk(texts(down, across)) Then CollectCell block.Cells(down, across), changes
                Next across
            Next down
        ElseIf MentionsXlrisk(texts) Then
            CollectCell block, changes
        End If
    Next block
End Sub

Private Sub CollectCell(ByVal target As Range, ByVal changes As Collection)
    Dim rebound As String

    If Not target.HasFormula Then Exit Sub
    If IsFixedArray(target) Then
        If target.Address <> target.CurrentArray.Cells(1, 1).Address Then Exit Sub
    End If
    rebound = Rebinding(FormulasOf(target))
    ' On a protected sheet, a formula that reads right and shows no error is no cause for a warning.
    If target.Worksheet.ProtectContents Then
        If rebound = FormulasOf(target) And Not IsError(target.Value2) Then Exit Sub
    End If
    If rebound <> "" Then changes.Add Array(target, rebound)
End Sub

Private Function Rebinding(ByVal formulaText As String) As String
    If MentionsXlrisk(formulaText) Then Rebinding = AskPython("rebound", Array(formulaText))
End Function

Private Function MentionsXlrisk(ByVal formulaText As String) As Boolean
    Dim known As Variant, hasUnderscore As Boolean

    If Left$(formulaText, 1) <> "=" Then Exit Function
    formulaText = UCase$(formulaText)
    hasUnderscore = InStr(formulaText, "_") > 0
    For Each known In knownNames
        ' Names without an underscore come first, and are all that most formulas need be searched for.
        If Not hasUnderscore And InStr(known, "_") > 0 Then Exit Function
        MentionsXlrisk = InStr(formulaText, known & "(") > 0
        If MentionsXlrisk Then Exit Function
    Next known
End Function

Private Sub EnterFormula(ByVal target As Object, ByVal formulaText As String)
    On Error GoTo failed
    If TypeName(target) = "Name" Then
        target.RefersTo = formulaText
    ElseIf IsFixedArray(target) Then
        target.CurrentArray.FormulaArray = formulaText
    ElseIf HasDynamicArrays(target) Then
        target.Formula2 = formulaText
    Else
        target.Formula = formulaText
    End If
    Exit Sub
failed:
    failures = failures + 1
End Sub

' Formula2 and HasSpill are missing before Excel 2021, so these take Objects: the module must still compile.
Private Function FormulasOf(ByVal target As Object) As Variant
    If HasDynamicArrays(target) Then FormulasOf = target.Formula2 Else FormulasOf = target.Formula
End Function

Private Function HasDynamicArrays(ByVal target As Object) As Boolean
    On Error Resume Next
    HasDynamicArrays = Len(target.Cells(1, 1).Formula2) >= 0
End Function

Private Function IsFixedArray(ByVal target As Object) As Boolean
    IsFixedArray = target.HasArray
    If IsFixedArray And HasDynamicArrays(target) Then IsFixedArray = Not target.HasSpill
End Function
