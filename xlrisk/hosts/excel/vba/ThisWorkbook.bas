' The add-in's own workbook: it watches for others being opened.
Option Explicit

Private WithEvents watched As Application
Private leavingProtectedView As Workbook

Private Sub Workbook_Open()
    Dim book As Workbook

    Set watched = Application
    For Each book In Application.Workbooks
        RebindAndReport book
    Next book
End Sub

Private Sub watched_WorkbookOpen(ByVal Wb As Workbook)
    Dim preview As Object

    If Wb.IsAddin Then Exit Sub
    ' After Enable Editing, a workbook cannot be changed until it has been activated.
    For Each preview In Application.ProtectedViewWindows
        If preview.SourceName = Wb.Name Then
            Set leavingProtectedView = Wb
            Exit Sub
        End If
    Next preview
    RebindAndReport Wb
End Sub

Private Sub watched_WorkbookActivate(ByVal Wb As Workbook)
    If Wb Is leavingProtectedView Then
        Set leavingProtectedView = Nothing
        RebindAndReport Wb
    End If
End Sub
